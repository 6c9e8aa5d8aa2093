#include "model/magnitude.h"

#include "random/metropolis.h"

double draw_offset_by_ars(const offset_law *given, rng *stream) {
  const log_concave target = {given->law->family->density, given, -INFINITY};
  hull envelope;
  hull_start(&envelope, &target, 0, 1);
  return ars_sample(&envelope, &target, stream);
}

static double log_density(double offset, const void *data) {
  return ((const offset_law *)data)->law->family->density(offset, data).value;
}

double draw_offset_by_walk(const offset_law *given, rng *stream, double sd, int iterations) {
  double step;
  const double start = given->law->family->typical_offset(given, &step);
  return metropolis_walk((integrand){log_density, given}, stream, start, sd > 0 ? sd : step,
                         iterations);
}
