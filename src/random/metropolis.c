#include "random/metropolis.h"

#include "random/ziggurat.h"

double metropolis_walk(integrand density, rng *stream, double start, double sd, int iterations) {
  double x = start, value = density.log_value(x, density.data);
  for (int i = 0; i < iterations; i++) {
    const double next = x + sd * rng_normal(stream);
    const double next_value = density.log_value(next, density.data);
    if (next_value > value - rng_exponential(stream)) {
      x = next;
      value = next_value;
    }
  }
  return x;
}
