/* Max-infinitely divisible scale and location mixtures of Gaussian fields. */
#ifndef MAXSIM_MAX_ID_H
#define MAXSIM_MAX_ID_H

#include "model/marginal.h"
#include "model/model.h"

/* Reads the parameters of the magnitudes, and with `tables` those of the marginal measure too. */
marginal marginal_from(const model_inputs *inputs, bool tables);

#endif
