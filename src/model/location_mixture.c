#include "model/location_mixture.h"

#include "core/numeric.h"
#include "core/quadrature.h"
#include "core/special.h"

#define NEGLIGIBLE 60

static double log_time(const magnitude_law *self, double m) {
  return m > 0 ? -self->alpha * pow(m, self->beta1) : self->alpha * pow(-m, self->beta2);
}

static double from_log_time(const magnitude_law *self, double target) {
  const int side = target < 0 ? 1 : -1;
  return side * pow(fabs(target) / self->alpha, 1 / side_beta(self, side));
}

static double hazard_at(const magnitude_law *self, double m) {
  const double beta = side_beta(self, m > 0 ? 1 : -1);
  return self->alpha * beta * pow(fabs(m), beta - 1);
}

static tangent density(double y, const void *data) {
  const offset_law *given = data;
  const double m = given->value - y, beta = side_beta(given->law, m > 0 ? 1 : -1);
  const double size = max_double(fabs(m), 1e-300), time = log_time(given->law, m);
  return (tangent){y, -0.5 * y * y + time + log(beta) + (beta - 1) * log(size),
                   -y - (beta - 1 + beta * time) / copysign(size, m)};
}

double concave_beyond(const magnitude_law *law, int side) {
  const double beta = side_beta(law, side);
  return side_is_convex(law, side) ? pow(law->alpha * beta * fabs(beta - 1), 1 / (2 - beta)) : 0;
}

/* The integrand of the measure. On each side of magnitude 0 it is log-convex up to a bend, and
 * log-concave from there on. */
static double log_measure_density(double y, const void *data) {
  const offset_law *given = data;
  return -0.5 * y * y + log_time(given->law, given->value - y);
}

typedef struct {
  double bend, peak, height; /* as offsets; the peak is that of the concave part */
} side_shape;

static side_shape find_shape(const offset_law *given, int side) {
  const integrand f = {log_measure_density, given};
  const double bend = given->value - side * concave_beyond(given->law, side);
  const bool from_zero = side * bend > 0 && f.log_value(0, given) > f.log_value(bend, given);
  const double peak = find_peak(f, side > 0 ? -INFINITY : bend, side > 0 ? bend : INFINITY,
                                from_zero ? 0 : bend, 1);
  return (side_shape){bend, peak, f.log_value(peak, given)};
}

static double log_measure(const magnitude_law *self, double value) {
  const offset_law given = {self, value};
  const integrand f = {log_measure_density, &given};
  const side_shape shapes[2] = {find_shape(&given, -1), find_shape(&given, 1)};
  const double least = max_double(shapes[0].height, shapes[1].height) - NEGLIGIBLE;
  double total = -INFINITY;
  for (int s = 0; s < 2; s++) {
    const double bend = shapes[s].bend, peak = shapes[s].peak, middle = 0.5 * (value + bend);
    const double stretches[4][2] = {
        {peak, s ? -INFINITY : INFINITY}, {peak, bend}, {bend, middle}, {value, middle}};
    for (int i = 0; i < 4; i++) {
      if (f.log_value(stretches[i][0], &given) < least) continue;
      total = log_add(total, log_integral_from(f, stretches[i][0], stretches[i][1], 1));
    }
  }
  return total - M_LN_SQRT_2PI;
}

static int humps(const offset_law *given, double *magnitudes) {
  const side_shape low = find_shape(given, -1), high = find_shape(given, 1);
  const double least = max_double(low.height, high.height) - NEGLIGIBLE;
  int count = 0;
  if (high.height > least) magnitudes[count++] = given->value - high.peak;
  if (log_measure_density(given->value, given) > least) magnitudes[count++] = 0;
  if (low.height > least) magnitudes[count++] = given->value - low.peak;
  return count;
}

/* A walk that starts at magnitude 0, where the density may be infinite, would never leave. */
static double typical_offset(const offset_law *given, double *step) {
  const side_shape low = find_shape(given, -1), high = find_shape(given, 1);
  *step = 2.4;
  return low.height > high.height ? low.peak + 0.3 : high.peak - 0.3;
}

const magnitude_family location_magnitudes = {false,
                                              log_time,
                                              from_log_time,
                                              hazard_at,
                                              log_measure,
                                              humps,
                                              density,
                                              typical_offset,
                                              location_offset_draw,
                                              location_offset_prepare};
