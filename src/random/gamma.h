/* Gamma variables of unit scale by Marsaglia and Tsang (2000), ACM Trans. Math. Softw. 26,
 * 363-372, for any shape > 0. */
#ifndef MAXSIM_GAMMA_H
#define MAXSIM_GAMMA_H

#include "random/rng.h"

typedef struct {
  double centre, spread;
  double boost; /* 1 / shape for a shape below 1, which is drawn through shape + 1; else 0 */
} gamma_law;

gamma_law gamma_with_shape(double shape);

double rng_gamma(rng *stream, const gamma_law *law);

/* The same, with the standard normal that the first try uses. */
double rng_gamma_from(rng *stream, const gamma_law *law, double normal);

/* The logarithm, which does not underflow for a tiny shape. A shape of 0 gives -Inf. */
double rng_log_gamma(rng *stream, const gamma_law *law);

#endif
