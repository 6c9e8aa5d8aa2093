/* Factorises the covariance between the layers of a grid, one frequency at a time. */
#ifndef MAXSIM_RINGS_FACTOR_H
#define MAXSIM_RINGS_FACTOR_H

#include "gaussian/embedding.h"

bool rings_factorise(job *work, const periodic *law, embedding *out);

#endif
