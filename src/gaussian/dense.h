/* Gaussian fields at any sites, from one Cholesky factor of the residuals given site 0. */
#ifndef MAXSIM_DENSE_H
#define MAXSIM_DENSE_H

#include "gaussian/cholesky.h"
#include "gaussian/field.h"

typedef struct {
  triangle factor; /* over sites 1 to n - 1 */
  int *pivot;      /* row i of the factor is site pivot[i] + 1 */
  int rank;
  double rounding;
} dense_factor;

/* Fills `out`, whose arrays the caller provides. Refuses an invalid variogram. */
void dense_factorise(job *work, const variogram *gamma, dense_factor *out);

const field *dense_field(job *work, const variogram *gamma, const dense_factor *factor);

#endif
