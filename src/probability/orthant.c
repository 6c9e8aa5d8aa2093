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
                     .x = JOB_NEW(work, (size_t)(dim + 1) * TILTING_BATCH, double),
                     .batch = JOB_NEW(work, dim + 1, double *)};
  for (int i = 0; i <= dim; i++) self.batch[i] = self.x + (size_t)i * TILTING_BATCH;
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

/* The uniforms of `count` points from `first` on, each under all the shifts in turn. */
static void fill_uniforms(const integrator *self, const quasi *shifted, rng_seed seed, int first,
                          int count) {
  const int n = self->tilted.n, leading = min_int(n, QUASI_DIMENSIONS);
  for (int d = 0; d < leading; d++) {
    double *x = self->batch[d];
    for (int point = first; point < first + count; point++) {
      for (int s = 0; s < SHIFTS; s++) *x++ = quasi_uniform(shifted + s, point, d);
    }
  }
  for (int p = 0; n > leading && p < count * SHIFTS; p++) {
    rng stream = rng_stream(seed, (uint64_t)(first + 1) * SHIFTS + p);
    for (int d = leading; d < n; d++) self->batch[d][p] = rng_uniform(&stream);
  }
}

/* Adds the weights at the points `from` to `to` - 1 to the log of each shift's sum. */
static void add_weights(integrator *self, rng_seed seed, int from, int to, double *sums) {
  quasi shifted[SHIFTS];
  double top[SHIFTS], sum[SHIFTS], log_weight[TILTING_BATCH];
  for (int s = 0; s < SHIFTS; s++) {
    rng stream = rng_stream(seed, s);
    shifted[s] = self->points;
    for (int d = 0; d < min_int(self->tilted.n, QUASI_DIMENSIONS); d++) {
      shifted[s].shift[d] = rng_bits(&stream);
    }
    top[s] = sums[s];
    sum[s] = 1;
  }
  const int batch = TILTING_BATCH / SHIFTS;
  for (int first = from; first < to && !job_stopped_by(self->work, first / batch); first += batch) {
    const int count = min_int(batch, to - first);
    fill_uniforms(self, shifted, seed, first, count);
    tilting_weigh(&self->tilted, count * SHIFTS, self->batch, log_weight);
    for (int p = 0; p < count * SHIFTS; p++) {
      const int s = p % SHIFTS;
      if (log_weight[p] > top[s]) {
        sum[s] = sum[s] * exp(top[s] - log_weight[p]) + 1;
        top[s] = log_weight[p];
      } else if (log_weight[p] > -INFINITY) {
        sum[s] += exp(log_weight[p] - top[s]);
      }
    }
  }
  for (int s = 0; s < SHIFTS; s++) sums[s] = top[s] + log(sum[s]);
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
  for (int s = 0; s < SHIFTS; s++) sums[s] = -INFINITY;
  int done = 0;
  do {
    const int next =
        planned ? most : min_int(max_int(2 * done, ceil_div(self->wanted.least, SHIFTS)), most);
    total = -INFINITY;
    add_weights(self, seed, done, next, sums);
    for (int s = 0; s < SHIFTS; s++) total = log_add(total, sums[s]);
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
