/* Positive stable variables S with Laplace transform exp(-s^index), for 0 < index <= 1:
 * Kanter (1975), Ann. Probab. 3, 697-707. */
#ifndef MAXSIM_STABLE_H
#define MAXSIM_STABLE_H

#include "random/rng.h"

/* index log(S), which stays moderate where S itself overflows. */
double rng_scaled_log_stable(rng *stream, double index);

#endif
