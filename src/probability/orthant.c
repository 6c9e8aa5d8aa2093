#include "probability/orthant.h"

#include <string.h>

#include "core/numeric.h"
#include "core/special.h"
#include "probability/bivariate.h"
#include "probability/student.h"

#define SHIFTS 8

integrator integrator_new(job *work, int dim, point_budget wanted) {
  integrator self = {.work = work,
                     .wanted = wanted,
                     .stream = rng_stream((rng_seed){{0, 0}}, 0),
                     .tilted = tilting_new(work, dim),
                     .x = JOB_NEW(work, dim + 1, double)};
  quasi_start(&self.points, &self.stream);
  return self;
}

typedef struct {
  double slope[2], shift[2], gamma;
} standard_pair;

static double log_pair_given_radius(double r, const void *data) {
  const standard_pair *at = data;
  return log_both_below(at->slope[0] * r + at->shift[0], at->slope[1] * r + at->shift[1], at->gamma,
                        0);
}

static double by_quadrature(const orthant *event) {
  standard_pair at = {{0, 0}, {0, 0}, 0};
  double sd[2] = {1, 1};
  for (int i = 0; i < event->dim; i++) {
    sd[i] = sqrt(max_double(event->covariance[i * event->dim + i], 1e-200));
    at.slope[i] = event->slope[i] / sd[i];
    at.shift[i] = event->shift[i] / sd[i];
  }
  if (event->dim == 1) {
    return event->df > 0 ? log_below_chi(at.slope[0], at.shift[0], event->df)
                         : log_normal_below(at.slope[0] + at.shift[0]);
  }
  at.gamma = min_double(1 - event->covariance[1] / (sd[0] * sd[1]), 2 - 1e-15);
  if (event->df == 0) return log_pair_given_radius(1, &at);
  if (at.shift[0] == 0 && at.shift[1] == 0) {
    return log_both_below(at.slope[0], at.slope[1], at.gamma, event->df);
  }
  return log_chi_mean((integrand){log_pair_given_radius, &at}, event->df);
}

/* The log of the sum of the weights at the points `from` to `to` - 1 under one shift. */
static double sum_weights(integrator *self, rng_seed seed, int shift, int from, int to) {
  const int n = self->tilted.n, leading = min_int(n, QUASI_DIMENSIONS);
  rng stream = rng_stream(seed, shift);
  for (int d = 0; d < leading; d++) self->points.shift[d] = rng_bits(&stream);
  double top = -INFINITY, sum = 0;
  for (int point = from; point < to && !job_stopped_by(self->work, point); point++) {
    for (int d = 0; d < leading; d++) self->x[d] = quasi_uniform(&self->points, point, d);
    if (n > leading) stream = rng_stream(seed, (uint64_t)(point + 1) * SHIFTS + shift);
    for (int d = leading; d < n; d++) self->x[d] = rng_uniform(&stream);
    const double log_weight = tilting_draw(&self->tilted, self->x);
    if (log_weight > top) {
      sum = sum * exp(top - log_weight) + 1;
      top = log_weight;
    } else if (log_weight > -INFINITY) {
      sum += exp(log_weight - top);
    }
  }
  return top + log(sum);
}

static double by_simulation(integrator *self, const orthant *event) {
  int *plan = self->plan;
  const bool planned = plan && plan[0] > 0;
  if (planned) memcpy(self->tilted.order, plan + 1, event->dim * sizeof(int));
  tilting_prepare(&self->tilted, event, planned);
  rng_seed seed;
  for (int i = 0; i < 2; i++) seed.half[i] = rng_bits(&self->stream);
  const int most = planned ? plan[0] : ceil_div(self->wanted.most, SHIFTS);
  double sums[SHIFTS], total, error = INFINITY;
  int done = 0;
  do {
    const int next =
        planned ? most : min_int(max_int(2 * done, ceil_div(self->wanted.least, SHIFTS)), most);
    total = -INFINITY;
    for (int s = 0; s < SHIFTS; s++) {
      sums[s] = log_add(done ? sums[s] : -INFINITY, sum_weights(self, seed, s, done, next));
      total = log_add(total, sums[s]);
    }
    double squares = 0;
    for (int s = 0; s < SHIFTS; s++) squares += pow(exp(sums[s] - total) - 1.0 / SHIFTS, 2);
    error = sqrt(squares * SHIFTS / (SHIFTS - 1));
    done = next;
  } while (done < most && error > self->wanted.tolerance);
  self->variance = error * error;
  if (plan) {
    plan[0] = done;
    memcpy(plan + 1, self->tilted.order, event->dim * sizeof(int));
    self->plan += event->dim + 1;
  }
  return total - log((double)done * SHIFTS);
}

double orthant_log_probability(integrator *self, const orthant *event) {
  if (event->dim == 0) return 0;
  return event->dim <= 2 ? by_quadrature(event) : by_simulation(self, event);
}
