/* The scaled Dirichlet model, on the log scale: Belzile and Neslehova (2017), J. Multivariate Anal.
 * 160, 68-92. Functions are independent gamma variables to the power rho, over their means. */
#include "core/special.h"

#include "core/numeric.h"
#include "core/quadrature.h"
#include "model/families.h"
#include "model/mixture.h"
#include "random/gamma.h"

typedef struct {
  gamma_law plain, weighted;
  double log_mean;
} site_law;

typedef struct {
  mixture base;
  double rho;
  const double *alpha;
  site_law *sites;
} scaled_dirichlet;

static double value_at(draw_state *source, const void *offset, int site) {
  const scaled_dirichlet *self = (const scaled_dirichlet *)source->law;
  const site_law *own = &self->sites[site];
  return *(const double *)offset + self->rho * rng_log_gamma(&source->stream, &own->plain) -
         own->log_mean;
}

static bool propose(draw_state *source, const proposal *request) {
  const scaled_dirichlet *self = (const scaled_dirichlet *)source->law;
  const site_law *own = &self->sites[request->site];
  const double level = -log(request->arrival);
  const double offset =
      level - self->rho * rng_log_gamma(&source->stream, &own->weighted) + own->log_mean;
  source->mark = -offset;
  return draw_by_site(source, request, level, value_at, &offset);
}

static void draw_original(draw_state *source, double time) {
  const double offset = -log(time);
  for (int i = 0; i < source->law->n_sites; i++) source->values[i] = value_at(source, &offset, i);
}

/* The log of the gamma variable at which the point's site i reaches the level. */
static double log_crossing(const component_point *at, int i, double log_u) {
  const scaled_dirichlet *self = (const scaled_dirichlet *)at->law;
  return (log_u - log(at->inverse[i]) + self->sites[at->sites[i]].log_mean) / self->rho;
}

/* Of a gamma variable below or above exp(log_x), which may underflow. It runs in tasks: neither
 * routine warns for the valid shapes, from 1e-8 to 1e8. */
static double log_gamma_chance(double log_x, double shape, bool below) {
  if (log_x > -600) return pgamma(exp(log_x), shape, 1, below, 1);
  const double log_below = shape * log_x - lgamma1p(shape);
  return below ? log_below : log_one_minus_exp(log_below);
}

static double log_below(const component_point *at, double log_u) {
  const scaled_dirichlet *self = (const scaled_dirichlet *)at->law;
  double total = 0;
  for (int i = 0; i < at->count; i++) {
    total += log_gamma_chance(log_crossing(at, i, log_u), self->alpha[at->sites[i]], self->rho > 0);
  }
  return total;
}

/* The chance that the ratio of gamma variables with shapes a and b is below exp(log_x). */
static double ratio_below(double log_x, double a, double b) {
  if (log_x > 0) return 1 - ratio_below(-log_x, b, a);
  if (log_x < -600) return exp(a * log_x - log(a) - lbeta(a, b));
  return pbeta(1 / (1 + exp(-log_x)), a, b, 1, 0);
}

/* Each site adds its reciprocal, times the chance under P_site that it has the maximum. */
static double pair_exponent(const component_point *at) {
  const scaled_dirichlet *self = (const scaled_dirichlet *)at->law;
  double total = 0;
  for (int i = 0; i < 2; i++) {
    const double chance =
        ratio_below(log_crossing(at, !i, 0) - log_crossing(at, i, 0), self->alpha[at->sites[!i]],
                    self->alpha[at->sites[i]] + self->rho);
    total += at->inverse[i] * (self->rho > 0 ? chance : 1 - chance);
  }
  return total;
}

static double component_exponent(const component_point *at) {
  if (at->count == 2) return pair_exponent(at);
  const scaled_dirichlet *self = (const scaled_dirichlet *)at->law;
  /* Far out the sites exceed the level one at a time, and add their mean excesses. */
  double beyond = 0;
  for (int i = 0; i < at->count; i++) {
    const double log_x = log_crossing(at, i, LAST_LOG_LEVEL), alpha = self->alpha[at->sites[i]];
    beyond += at->inverse[i] * exp(log_gamma_chance(log_x, alpha + self->rho, self->rho < 0)) -
              exp(LAST_LOG_LEVEL + log_gamma_chance(log_x, alpha, self->rho < 0));
  }
  return mean_maximum(at, log_below, beyond);
}

/* At a request's site i, the log of the gamma variable that gives its value in a function of
 * size 1.
 */
static double log_needed(const scaled_dirichlet *self, const block_request *at, int i) {
  return (at->log_z[i] + self->sites[at->site[i]].log_mean) / self->rho;
}

/* Given the block, the sum of its gamma variables is a gamma variable with this `shape`. */
typedef struct {
  const scaled_dirichlet *law;
  const block_request *at;
  double shape, log_sum;
} given_block;

static double log_others_below(double log_gamma, const void *data) {
  const given_block *given = data;
  const scaled_dirichlet *self = given->law;
  double total = given->shape * log_gamma - exp(log_gamma);
  for (int i = given->at->size; i < given->at->count; i++) {
    total += log_gamma_chance(log_gamma + log_needed(self, given->at, i) - given->log_sum,
                              self->alpha[given->at->site[i]], self->rho > 0);
  }
  return total;
}

static double log_partial(const model *base, const block_request *at) {
  const scaled_dirichlet *self = (const scaled_dirichlet *)base;
  given_block given = {self, at, self->rho, -INFINITY};
  double total = (1 - at->size) * log(fabs(self->rho));
  for (int i = 0; i < at->size; i++) {
    const double alpha = self->alpha[at->site[i]], needed = log_needed(self, at, i);
    given.shape += alpha;
    given.log_sum = log_add(given.log_sum, needed);
    total += alpha * needed - lgammafn(alpha) - at->log_z[i];
  }
  total -= given.shape * given.log_sum;
  if (at->size == at->count) return total + lgammafn(given.shape);
  return total + log_integral((integrand){log_others_below, &given}, -INFINITY, INFINITY,
                              log(given.shape), 1 / sqrt(given.shape));
}

/* log E G^rho, without the cancellation between two log gamma functions. */
static double log_power_mean(double alpha, double rho) {
  return rho > 0 ? lgammafn(rho) - lbeta(alpha, rho) : lbeta(alpha + rho, -rho) - lgammafn(-rho);
}

const model *scaled_dirichlet_new(const model_inputs *inputs) {
  const int n = inputs->n_sites;
  scaled_dirichlet *self = JOB_NEW(inputs->work, 1, scaled_dirichlet);
  mixture_init(&self->base, inputs,
               (model){.scale = log_scale,
                       .propose = propose,
                       .log_partial = log_partial,
                       .original = {draw_original, time_from_log_mark}},
               component_exponent);
  const double rho = self->rho = parameter(inputs, "rho");
  self->alpha = parameter_vector(inputs, "alpha", n);
  self->sites = JOB_NEW(inputs->work, n, site_law);
  for (int i = 0; i < n; i++) {
    const double alpha = self->alpha[i];
    self->sites[i] = (site_law){gamma_with_shape(alpha), gamma_with_shape(alpha + rho),
                                log_power_mean(alpha, rho)};
  }
  return &self->base.base;
}
