/* R's special functions, without the macros that would rename ordinary variables.
 *
 * A warning of R's on a worker thread is a crash. A task may call pnorm() and qnorm(), which never
 * warn, and the two functions redefined below. tools/lint lists the files that call any other. */
#ifndef MAXSIM_SPECIAL_H
#define MAXSIM_SPECIAL_H

#include <math.h>

#include <Rmath.h>

#undef beta
#undef df
#undef sign
#undef lbeta
#undef lgammafn

static inline double lgammafn(double x) {
  return x >= 0 ? Rf_lgammafn(x) : NAN;
}

/* Where R's would warn, the smaller argument must be below 1e140. */
static inline double lbeta(double a, double b) {
  const double low = fmin(a, b), high = fmax(a, b);
  return high > 1e300 && !isnan(a + b) ? lgammafn(low) - low * log(high) : Rf_lbeta(a, b);
}

static inline double normal_below(double x) {
  return 0.5 * erfc(-x * M_SQRT1_2);
}

/* log Phi(x) to an absolute error of 1e-16: faster than pnorm() where that is enough. */
static inline double log_normal_below(double x) {
  return x > -30 ? log(normal_below(x)) : pnorm(x, 0, 1, 1, 1);
}

#endif
