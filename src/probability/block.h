/* One function that gives the maxima at a block of sites, and stays below them at the others.
 *
 * Minus the partial derivative of the exponent function in the block is the intensity of such
 * functions at the block, times the chance of staying below: Wadsworth and Tawn (2014). In the
 * Gaussian families that chance is an orthant probability of the residuals given the block. */
#ifndef MAXSIM_BLOCK_H
#define MAXSIM_BLOCK_H

#include "gaussian/variogram.h"
#include "probability/tilting.h"

/* Distinct sites with the logarithms of unit Frechet values. The block is the first `size`, and its
 * anchor the very first. */
typedef struct {
  int count, size;
  const int *site;
  const double *log_z;
} block_request;

/* Functions exp(W) of an intrinsic field if `df` is 0; else max(W, 0)^df over its moment, perhaps
 * given that the field's latent variable exceeds -threshold. */
typedef struct {
  const variogram *gamma;
  double df, threshold;
  const double *log_moment; /* or NULL */
} gaussian_functions;

/* The variables are the residuals at the sites after the anchor, then minus that of a latent one.
 */
typedef struct {
  int n, fixed;
  double *matrix;       /* n x n: the Cholesky factor in the block's columns */
  double *target;       /* the residuals at which each site's value is met, over W at the anchor */
  double *gamma;        /* to the anchor */
  double log_intensity; /* NaN if the block's covariance is singular */
  double radius_to_w;
  double excess; /* targets that would overflow are all divided by its exponential */
  orthant rest;
} block_law;

/* With room for `count` sites. */
block_law block_law_new(job *work, int count);

void block_law_set(block_law *self, const gaussian_functions *law, const block_request *at);

/* From a draw of `rest` with radius r to all n variables, in place. Returns W at the anchor. */
double block_law_residuals(const block_law *self, double r, double *x);

#endif
