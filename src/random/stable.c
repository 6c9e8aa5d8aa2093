#include "random/stable.h"

#include "random/ziggurat.h"

double rng_scaled_log_stable(rng *stream, double index) {
  if (index >= 1) return 0;
  const double angle = acos(-1.0) * rng_uniform(stream), rest = 1 - index;
  return index * log(sin(index * angle)) - log(sin(angle)) +
         rest * log(sin(rest * angle) / rng_exponential(stream));
}
