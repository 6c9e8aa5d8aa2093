#include "random/truncated.h"

#include "random/ziggurat.h"

double rng_normal_above(rng *stream, double bound) {
  while (bound < 0.5) {
    const double x = bound < 0 ? rng_normal(stream) : fabs(rng_normal(stream));
    if (x > bound) return x;
  }
  const double rate = 0.5 * (bound + sqrt(bound * bound + 4));
  for (;;) {
    const double excess = rng_exponential(stream) / rate, off = excess - 1 / rate;
    if (2 * rng_exponential(stream) > off * off) return bound + excess;
  }
}
