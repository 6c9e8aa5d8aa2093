/* Gaussian fields at any sites, as products of Cholesky factors and white noise. */
#ifndef MAXSIM_DENSE_H
#define MAXSIM_DENSE_H

#include "gaussian/dense_factor.h"
#include "gaussian/field.h"

const field *dense_field(job *work, const variogram *gamma, const dense_factor *factor);

/* Of n sites with so many mirror images. Its memory is planned with the table, in R. */
source_cost dense_cost(int n, int images);

/* Factorises into new memory. */
const field *dense_field_new(job *work, const variogram *gamma);

#endif
