/* The precision matrix of a Gaussian field that is known by its increments. Its rows sum to 0, and
 * without any one site it is the inverse covariance of the increments from that site. */
#ifndef MAXSIM_PRECISION_H
#define MAXSIM_PRECISION_H

#include "gaussian/variogram.h"
#include "kernel/kernels.h"

typedef struct {
  int n;
  double *strips;         /* of all n columns; NULL if the increments are singular */
  double *to_last;        /* the semivariogram between each site and the last */
  double log_determinant; /* of the increments' Cholesky factor */
  double trace;
} precision;

/* For two sites or more. */
precision precision_new(job *work, const variogram *gamma);

void precision_column(const precision *self, int site, double *out);

/* out = -precision x, for `count` columns of n numbers. */
void precision_pull(const precision *self, int count, const double *x, double *out);

#endif
