/* A standard normal variable given that it exceeds a bound, however far out:
 * Robert (1995), Stat. Comput. 5, 121-125. */
#ifndef MAXSIM_TRUNCATED_H
#define MAXSIM_TRUNCATED_H

#include "random/rng.h"

double rng_normal_above(rng *stream, double bound);

/* Any normal variable given that it is below a bound. Too far out to differ, it is that bound. */
static inline double rng_normal_below(rng *stream, double mean, double sd, double bound) {
  const double cut = (bound - mean) / sd,
               x = cut > -1e8 ? mean - sd * rng_normal_above(stream, -cut) : bound;
  return x < bound ? x : bound;
}

#endif
