#include "random/gamma.h"

#include "random/ziggurat.h"

gamma_law gamma_with_shape(double shape) {
  if (!(shape > 0 && shape < INFINITY)) shape = 0; /* or a damaged one would never be accepted */
  const double centre = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  return (gamma_law){centre, 1 / sqrt(9 * centre), shape < 1 ? 1 / shape : 0};
}

static double cubed_normal(rng *stream, const gamma_law *law, double x) {
  for (;; x = rng_normal(stream)) {
    const double root = 1 + law->spread * x;
    if (root <= 0) continue;
    const double cube = root * root * root, square = x * x, u = rng_uniform(stream);
    if (u < 1 - 0.0331 * square * square ||
        log(u) < 0.5 * square + law->centre * (1 - cube + log(cube))) {
      return law->centre * cube;
    }
  }
}

double rng_gamma_from(rng *stream, const gamma_law *law, double normal) {
  const double x = cubed_normal(stream, law, normal);
  return law->boost > 0 ? x * exp(-law->boost * rng_exponential(stream)) : x;
}

double rng_gamma(rng *stream, const gamma_law *law) {
  return rng_gamma_from(stream, law, rng_normal(stream));
}

double rng_log_gamma(rng *stream, const gamma_law *law) {
  const double x = log(cubed_normal(stream, law, rng_normal(stream)));
  return law->boost > 0 ? x - law->boost * rng_exponential(stream) : x;
}
