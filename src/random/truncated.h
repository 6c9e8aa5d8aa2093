/* A standard normal variable given that it exceeds a bound, however far out:
 * Robert (1995), Stat. Comput. 5, 121-125. */
#ifndef MAXSIM_TRUNCATED_H
#define MAXSIM_TRUNCATED_H

#include "random/rng.h"

double rng_normal_above(rng *stream, double bound);

#endif
