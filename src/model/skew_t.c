/* The extremal skew-t model of Beranger, Stephenson and Sisson (2021), in the latent form of
 * probability/skew.h. Under P_k, W at the anchor has a log-concave density and T given W is
 * truncated normal, so neither needs a loop that waits for a rare event. */
#include "core/special.h"

#include "model/families.h"
#include "model/power.h"
#include "probability/skew.h"
#include "probability/student.h"
#include "random/ars.h"
#include "random/truncated.h"

/* The density w^df phi(w) Phi(slope w + shift). */
typedef struct {
  double df, slope, shift;
  double latent_sd; /* of T given W */
  double stretch;   /* its root mean square over that of a chi variable */
  hull envelope;
} anchor_law;

typedef struct {
  power_model base;
  skew_law law;
  anchor_law *anchors;
} skew_t;

static tangent anchor_density(double w, const void *data) {
  const anchor_law *self = data;
  const double x = self->slope * w + self->shift, log_tail = pnorm(x, 0, 1, 1, 1);
  /* Far out, the two logarithms cancel, and the ratio's expansion is the more precise. */
  const double hazard = x < -1e3 ? -x - 1 / x : exp(-0.5 * x * x - M_LN_SQRT_2PI - log_tail);
  return (tangent){w, self->df * log(w) - 0.5 * w * w + log_tail,
                   self->df / w - w + self->slope * hazard};
}

/* Without the stretch, the weights would be wild where the slant is against the site. */
static anchor_draw weighted_anchor(draw_state *source, int site, double arrival) {
  const skew_t *self = (const skew_t *)source->law;
  const anchor_law *anchor = &self->anchors[site];
  const double chi = power_weighted_chi(source), w = anchor->stretch * chi;
  const double log_ratio = (anchor->df + 1) * log(anchor->stretch) + 0.5 * (chi - w) * (chi + w);
  const double log_chance = pnorm(anchor->slope * w + anchor->shift, 0, 1, 1, 1);
  const double u = quasi_uniform(source->points, source->point, QUASI_ARRIVAL);
  anchor_draw draw = power_anchor(source, site, arrival, w);
  draw.latent = anchor->latent_sd * qnorm(log(u) + log_chance, 0, 1, 0, 1);
  source->weight *= exp(log_ratio + log_chance - self->base.log_moment[site]);
  return draw;
}

static anchor_draw draw_anchor(draw_state *source, int site, double arrival) {
  if (source->smooth) return weighted_anchor(source, site, arrival);
  const skew_t *self = (const skew_t *)source->law;
  const anchor_law *anchor = &self->anchors[site];
  const log_concave target = {anchor_density, anchor, 0};
  const double w = hull_sample(&anchor->envelope, &target, &source->stream, anchor_uniform(source));
  anchor_draw draw = power_anchor(source, site, arrival, w);
  const double bound = -(anchor->slope * w + anchor->shift);
  draw.latent = anchor->latent_sd * rng_normal_above(&source->stream, bound);
  return draw;
}

static double delta_at(const variogram *gamma, int site) {
  return 1 - gamma->latent[site];
}

static void draw_original(draw_state *source, double time) {
  const skew_t *self = (const skew_t *)source->law;
  const double delta = delta_at(self->base.base.gamma, 0);
  const double latent = rng_normal_above(&source->stream, -self->law.threshold);
  const double w = delta * latent + self->anchors[0].latent_sd * anchor_normal(source);
  gaussian_draw_field(source, w, latent - delta * w, 1);
  power_from_field(source, time);
}

static double exponent(const model *base, int count, const int *sites, const double *inverse) {
  const skew_t *self = (const skew_t *)base;
  if (count > 2) return NAN;
  skew_site pair[2];
  for (int i = 0; i < 2; i++) {
    pair[i] = (skew_site){delta_at(self->base.base.gamma, sites[i]),
                          self->base.log_moment[sites[i]], inverse[i]};
  }
  return pair_skew_t(self->law, pair_variogram(base, sites), pair[0], pair[1]);
}

static void prepare_anchor(anchor_law *self, skew_law law, double delta, double log_moment) {
  self->latent_sd = sqrt((1 - delta) * (1 + delta));
  self->df = law.df;
  self->slope = delta / self->latent_sd;
  self->shift = law.threshold / self->latent_sd;
  const skew_law squared = {law.df + 2, law.threshold};
  self->stretch = exp(0.5 * (skew_log_moment(squared, delta) - log_moment));
  const log_concave target = {anchor_density, self, 0};
  hull_start(&self->envelope, &target, sqrt(law.df + 1), 1);
  hull_tighten(&self->envelope, &target);
}

const model *skew_t_new(const model_inputs *inputs) {
  const int n = inputs->n_sites;
  skew_t *self = JOB_NEW(inputs->work, 1, skew_t);
  double *log_moment = JOB_NEW(inputs->work, n, double);
  self->law = (skew_law){parameter(inputs, "df"), parameter(inputs, "threshold")};
  self->anchors = JOB_NEW(inputs->work, n, anchor_law);
  for (int i = 0; i < n; i++) {
    const double delta = inputs->gamma->latent ? delta_at(inputs->gamma, i) : NAN;
    if (!(fabs(delta) < 1 && self->law.df > 0 && isfinite(self->law.df + self->law.threshold))) {
      job_fail(inputs->work, "A maxsim object is damaged in its skewness. Create it again.");
    }
    job_check(inputs->work);
    log_moment[i] = skew_log_moment(self->law, delta);
    if (inputs->field) prepare_anchor(&self->anchors[i], self->law, delta, log_moment[i]);
  }
  const double log_constant =
      log_half_moment(self->law.df) - pnorm(self->law.threshold, 0, 1, 1, 1);
  const model_scale scale =
      power_model_init(&self->base, inputs, self->law.df, log_moment, log_constant);
  gaussian_model_init(&self->base.base, inputs, scale, draw_anchor, exponent,
                      (original_functions){draw_original, power_original_time});
  return gaussian_model_with_density(
      &self->base.base,
      (gaussian_functions){inputs->gamma, self->law.df, self->law.threshold, log_moment});
}
