#include "random/gamma.h"

#include "random/ziggurat.h"

gamma_law gamma_with_shape(double shape) {
  const double centre = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  return (gamma_law){centre, 1 / sqrt(9 * centre), shape < 1 ? 1 / shape : 0};
}

static double cubed_normal(rng *stream, const gamma_law *law) {
  for (;;) {
    const double x = rng_normal(stream), root = 1 + law->spread * x;
    if (root <= 0) continue;
    const double cube = root * root * root, square = x * x, u = rng_uniform(stream);
    if (u < 1 - 0.0331 * square * square ||
        log(u) < 0.5 * square + law->centre * (1 - cube + log(cube))) {
      return law->centre * cube;
    }
  }
}

double rng_gamma(rng *stream, const gamma_law *law) {
  const double x = cubed_normal(stream, law);
  return law->boost > 0 ? x * exp(-law->boost * rng_exponential(stream)) : x;
}
