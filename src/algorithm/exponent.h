/* The exponent function at many points, by the model's formula or by quasi-Monte Carlo. */
#ifndef MAXSIM_EXPONENT_H
#define MAXSIM_EXPONENT_H

#include "model/model.h"

/* Each point is `width` pairs of a site and the reciprocal of its unit Frechet value. Sites may
 * repeat, and a reciprocal of 0 drops its site. */
typedef struct {
  size_t count;
  int width;
  const int *site;
  const double *inverse;
} point_set;

/* NaN where the model has no formula. */
void exponent_exact(job *work, const model *law, const point_set *points, double *value);

/* From about `draws` functions, with standard errors. The points of a max-stable model share them,
 * and so their errors. Returns the variance of the sum over the points. */
double exponent_estimate(job *work, const model *law, const point_set *points, rng_seed seed,
                         int draws, bool smooth, double *value, double *se);

#endif
