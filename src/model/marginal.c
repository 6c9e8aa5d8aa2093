#include "model/marginal.h"

#include "model/location_mixture.h"

#define LOWEST_LOG_ARRIVAL (-60)
#define HIGHEST_LOG_ARRIVAL 7
#define TOLERANCE 2e-10

static bool multiplicative(const marginal *self) {
  return self->law.family->multiplicative;
}

/* In a location mixture the square of a value must not overflow. */
static double coordinate_limit(const marginal *self) {
  return multiplicative(self) ? 1e9 : 340;
}

static double integrated(double coordinate, const void *data) {
  const marginal *self = data;
  if (fabs(coordinate) > coordinate_limit(self)) return -copysign(INFINITY, coordinate);
  return self->law.family->log_measure(&self->law,
                                       multiplicative(self) ? coordinate : sinh(coordinate));
}

static double tabulated(double coordinate, const void *data) {
  const interpolant *table = &((const marginal *)data)->forward;
  return interpolant_covers(table, coordinate) ? interpolant_at(table, coordinate)
                                               : integrated(coordinate, data);
}

/* Continues the table as a step, so that a search for a point inside it needs no quadrature. */
static double tabulated_only(double coordinate, const void *data) {
  const interpolant *table = &((const marginal *)data)->forward;
  if (interpolant_covers(table, coordinate)) return interpolant_at(table, coordinate);
  return coordinate < table->edges[0] ? INFINITY : -INFINITY;
}

static double inverted(double log_arrival, const void *data) {
  return solve_decreasing((real_function){tabulated_only, data}, log_arrival, 0,
                          coordinate_limit(data), 0);
}

static double round_trip_error(const marginal *self, double log_arrival) {
  return fabs(tabulated(interpolant_at(&self->backward, log_arrival), self) - log_arrival);
}

static bool tabulate_backward(job *work, marginal *self, double accuracy) {
  self->backward = interpolant_new(work, (real_function){inverted, self}, LOWEST_LOG_ARRIVAL,
                                   HIGHEST_LOG_ARRIVAL, (tolerances){.x = accuracy});
  for (int i = 0; i < self->backward.pieces; i++) {
    if (!(round_trip_error(self, self->backward.edges[i]) < 5e-9)) return false;
  }
  return self->backward.pieces > 0;
}

static bool tabulate(job *work, marginal *self) {
  const magnitude_law *law = &self->law;
  /* The functions that matter have log times of about this size, and their rounding remains. */
  const double size =
      multiplicative(self) ? 0 : law->family->log_time(law, -concave_beyond(law, -1));
  const double accuracy = TOLERANCE + 4e-15 * size;
  if (!(accuracy < 3e-9)) return false;
  const real_function measure = {integrated, self};
  const double limit = coordinate_limit(self);
  const double low = solve_decreasing(measure, HIGHEST_LOG_ARRIVAL + 0.2, 0, limit, 0.1);
  const double high = solve_decreasing(measure, LOWEST_LOG_ARRIVAL - 1, 0, limit, 0.5);
  if (!isfinite(low) || !isfinite(high)) return false;
  self->forward = interpolant_new(work, measure, low, high, (tolerances){.value = accuracy});
  return self->forward.pieces > 0 && tabulate_backward(work, self, accuracy);
}

void marginal_tabulate(job *work, marginal *self) {
  if (tabulate(work, self)) return;
  job_fail(work, "These `alpha` and `beta` give margins beyond double precision. In a location "
                 "mixture, move `beta2` away from 2, or a tiny `alpha` or `beta` away from 0.");
}

double marginal_log_arrival(const marginal *self, double value) {
  return tabulated(multiplicative(self) ? value : asinh(value), self);
}

double marginal_value(const marginal *self, double log_arrival) {
  double coordinate = -log_arrival;
  if (interpolant_covers(&self->backward, log_arrival)) {
    coordinate = interpolant_at(&self->backward, log_arrival);
  } else if (isfinite(log_arrival)) {
    const double edge = self->forward.edges[log_arrival > 0 ? 0 : self->forward.pieces];
    coordinate = solve_decreasing((real_function){tabulated, self}, log_arrival, edge,
                                  coordinate_limit(self), TOLERANCE);
  }
  return multiplicative(self) ? coordinate : sinh(coordinate);
}

double marginal_native_arrival(const marginal *self, double native) {
  return exp(
      marginal_log_arrival(self, multiplicative(self) ? log(max_double(native, 0)) : native));
}

double marginal_native(const marginal *self, double arrival) {
  const double value = marginal_value(self, log(arrival));
  return multiplicative(self) ? exp(value) : value;
}
