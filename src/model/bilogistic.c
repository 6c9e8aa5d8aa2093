/* Bilogistic and negative bilogistic models, on the log scale: Boldi (2009), Extremes 12, 211-218.
 *
 * Functions are proportional to D_i^power_i, with D uniform on the simplex. The power is -alpha for
 * the bilogistic model, and alpha for the negative one. */
#include "core/special.h"

#include "core/numeric.h"
#include "model/families.h"
#include "model/mixture.h"
#include "random/gamma.h"
#include "random/ziggurat.h"

/* Inclusion and exclusion over more sites than this costs too much, in time and in digits. */
#define MAX_SUBSET_SITES 10

typedef struct {
  mixture base;
  const double *power;
  double *log_mean; /* of D_i^power_i */
  gamma_law *anchor, others;
} bilogistic;

/* D is a vector of exponentials over their sum. The sum is drawn first, and then broken up. */
typedef struct {
  double offset, log_sum;
  double left; /* of the sum, for the sites not yet drawn */
  int sites_left;
} stick;

static double value_at(draw_state *source, const void *state, int site) {
  const bilogistic *self = (const bilogistic *)source->law;
  stick *rest = *(stick *const *)state;
  double piece = rest->left;
  if (--rest->sites_left > 0) piece *= -expm1(-rng_exponential(&source->stream) / rest->sites_left);
  rest->left = max_double(rest->left - piece, 1e-300);
  return rest->offset + self->power[site] * (log(piece) - rest->log_sum) - self->log_mean[site];
}

static bool propose(draw_state *source, const proposal *request) {
  const bilogistic *self = (const bilogistic *)source->law;
  const int k = request->site;
  const double level = -log(request->arrival);
  const double log_own = rng_log_gamma(&source->stream, &self->anchor[k]);
  const double others = rng_gamma(&source->stream, &self->others);
  const double log_sum = log(others + exp(log_own));
  stick rest = {level - self->power[k] * (log_own - log_sum) + self->log_mean[k], log_sum, others,
                source->law->n_sites - 1};
  stick *const state = &rest;
  source->mark = -rest.offset;
  return draw_by_site(source, request, level, value_at, &state);
}

static void draw_original(draw_state *source, double time) {
  stick rest = {-log(time), 0, 1, source->law->n_sites};
  stick *const state = &rest;
  for (int i = 0; i < source->law->n_sites; i++) source->values[i] = value_at(source, &state, i);
}

/* The value of D at which a site reaches the level. */
static double crossing(const component_point *at, int i, double log_u) {
  const bilogistic *self = (const bilogistic *)at->law;
  const int site = at->sites[i];
  return exp((log_u - log(at->inverse[i]) + self->log_mean[site]) / self->power[site]);
}

/* The chance that D exceeds bounds with this sum at some sites. */
static double log_all_above(const component_point *at, double sum) {
  return sum < 1 ? (at->law->base.n_sites - 1) * log1p(-sum) : -INFINITY;
}

static double log_below_falling(const component_point *at, double log_u) {
  double sum = 0;
  for (int i = 0; i < at->count; i++) sum += crossing(at, i, log_u);
  return log_all_above(at, sum);
}

/* The chance that D exceeds its bound at a site from `first` on, and bounds of `sum` elsewhere. */
static double any_above(const component_point *at, const double *bound, int first, double sum) {
  double total = 0;
  for (int i = first; i < at->count; i++) {
    if (sum + bound[i] >= 1) continue;
    total += exp(log_all_above(at, sum + bound[i])) - any_above(at, bound, i + 1, sum + bound[i]);
  }
  return total;
}

static double log_below_rising(const component_point *at, double log_u) {
  double bound[MAX_SUBSET_SITES] = {0};
  for (int i = 0; i < at->count; i++) bound[i] = crossing(at, i, log_u);
  return log1p(-min_double(max_double(any_above(at, bound, 0, 0), 0), 1));
}

static double component_exponent(const component_point *at) {
  const double *power = ((const bilogistic *)at->law)->power;
  if (power[0] > 0) {
    return at->count <= MAX_SUBSET_SITES ? mean_maximum(at, log_below_rising, 0) : NAN;
  }
  /* Far out the sites exceed the level one at a time, each with a power tail. */
  double beyond = 0;
  for (int i = 0; i < at->count; i++) {
    const double alpha = -power[at->sites[i]];
    beyond += exp(LAST_LOG_LEVEL) * crossing(at, i, LAST_LOG_LEVEL) * alpha / (1 - alpha);
  }
  return mean_maximum(at, log_below_falling, (at->law->base.n_sites - 1) * beyond);
}

/* A function of size exp(log_size) has the requested values at one D. These are the sum of its
 * coordinates, the sum of each over its power, and the sum of their logarithms. */
typedef struct {
  double sum, slope, logs;
} needed_point;

static needed_point point_for(const bilogistic *self, const block_request *at, double log_size) {
  needed_point point = {0, 0, 0};
  for (int i = 0; i < at->count; i++) {
    const double power = self->power[at->site[i]];
    const double log_d = (at->log_z[i] + self->log_mean[at->site[i]] - log_size) / power;
    point.sum += exp(log_d);
    point.slope += exp(log_d) / power;
    point.logs += log_d;
  }
  return point;
}

/* For whole functions only. The log of the sum is convex in the log size, so Newton's steps move
 * straight to the size at which D is on the simplex, from one at which the sum is too large. */
static double log_partial(const model *base, const block_request *at) {
  const bilogistic *self = (const bilogistic *)base;
  if (at->size < base->n_sites) return NAN;
  const double side = copysign(1, self->power[0]);
  double log_size = -side * INFINITY, total = lgammafn(at->size);
  for (int i = 0; i < at->size; i++) {
    log_size =
        side * max_double(side * log_size, side * (at->log_z[i] + self->log_mean[at->site[i]]));
    total -= log(fabs(self->power[at->site[i]])) + at->log_z[i];
  }
  needed_point point = point_for(self, at, log_size);
  for (int i = 0; i < 100 && point.sum > 1 + 1e-15; i++) {
    log_size += log(point.sum) * point.sum / point.slope;
    point = point_for(self, at, log_size);
  }
  return total + point.logs - log(fabs(point.slope)) - log_size;
}

const model *bilogistic_new(const model_inputs *inputs) {
  const int n = inputs->n_sites;
  bilogistic *self = JOB_NEW(inputs->work, 1, bilogistic);
  mixture_init(&self->base, inputs,
               (model){.scale = log_scale,
                       .propose = propose,
                       .log_partial = log_partial,
                       .original = {draw_original, time_from_log_mark}},
               component_exponent);
  self->power = parameter_vector(inputs, "power", n);
  self->log_mean = JOB_NEW(inputs->work, n, double);
  self->anchor = JOB_NEW(inputs->work, n, gamma_law);
  self->others = gamma_with_shape(n - 1);
  for (int i = 0; i < n; i++) {
    self->log_mean[i] = n > 1 ? log(n - 1) + lbeta(1 + self->power[i], n - 1) : 0;
    self->anchor[i] = gamma_with_shape(1 + self->power[i]);
  }
  return &self->base.base;
}
