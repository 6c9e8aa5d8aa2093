/* R's special functions, without the macros that would rename ordinary variables. */
#ifndef MAXSIM_SPECIAL_H
#define MAXSIM_SPECIAL_H

#include <math.h>

#include <Rmath.h>

#undef beta
#undef df
#undef sign

static inline double normal_below(double x) {
  return 0.5 * erfc(-x * M_SQRT1_2);
}

/* log Phi(x) to an absolute error of 1e-16: faster than pnorm() where that is enough. */
static inline double log_normal_below(double x) {
  return x > -30 ? log(normal_below(x)) : pnorm(x, 0, 1, 1, 1);
}

#endif
