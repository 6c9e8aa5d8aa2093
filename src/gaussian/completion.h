/* Evaluates a function of a conditioned field at all sites, and tests it against a ceiling. */
#ifndef MAXSIM_COMPLETION_H
#define MAXSIM_COMPLETION_H

#include "gaussian/field.h"

/* What a model draws at the anchor k. With x = slope (residual_i - drift gamma_ik), the function
 * at site i is level + x; or, if power > 0, level + power log(1 + x), cut off at -Inf. */
typedef struct {
  double level, slope, drift, power;
  double latent;  /* the residual of the field's latent variable, if it has one */
  double stretch; /* of the lags, if the field is stretched */
} anchor_draw;

static inline double linked(const anchor_draw *draw, double x) {
  if (draw->power == 0) return draw->level + x;
  return x > -1 ? draw->level + draw->power * log1p(x) : -INFINITY;
}

static inline double unlinked(const anchor_draw *draw, double value) {
  return draw->power == 0 ? value - draw->level : expm1((value - draw->level) / draw->power);
}

/* x_i = constant + slope field_i + the sum of weight_a gamma(i, site_a). */
typedef struct {
  const double *field;
  double constant, slope;
  int terms, *site;
  double *weight;
} completion;

/* Writes the function to `values` and returns true, unless it exceeds the ceiling, if there is one,
 * at another of the first `visited` sites. Uses the terms up. */
bool completion_finish(const field_pool *pool, completion *parts, int anchor,
                       const anchor_draw *draw, const double *ceiling, int visited, double *values);

#endif
