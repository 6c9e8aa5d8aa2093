/* Gaussian fields at any sites, as products of Cholesky factors and white noise. */
#ifndef MAXSIM_DENSE_H
#define MAXSIM_DENSE_H

#include "gaussian/dense_factor.h"
#include "gaussian/field.h"

const field *dense_field(job *work, const variogram *gamma, const dense_factor *factor);

#endif
