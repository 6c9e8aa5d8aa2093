#ifndef MAXSIM_R_MODEL_H
#define MAXSIM_R_MODEL_H

#include <Rinternals.h>

#include "model/model.h"

/* From a list with `family`, `parameters`, `n_sites`, `screen` and `geometry`. */
const model *unpack_model(job *work, SEXP setup);

#endif
