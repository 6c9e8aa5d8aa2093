/* Gaussian storms, on the log scale, in coordinates in which their covariance is the identity:
 * Dombry, Engelke and Oesting (2016), Proposition 5. */
#include "core/special.h"
#include "model/families.h"
#include "model/storm.h"
#include "probability/pair.h"
#include "random/ziggurat.h"

/* A storm is dropped where it is below 1 / 60. A unit Frechet maximum is that low with probability
 * 1e-26, far beyond a uniform's resolution. */
#define LOG_FLOOR (-4.1)

/* The original storms fall on the sites' bounding box with this margin, which loses 1e-15 of them.
 */
#define MARGIN 8

static draw_state *new_draw_state(const model *law, job *work) {
  storm_draw_state *self = JOB_NEW(work, 1, storm_draw_state);
  *self = storm_draw_state_base(law, work);
  return &self->base;
}

/* Places the centre, and returns its separation from the anchor. */
static double draw_centre(storm_draw_state *self, const site_set *sites, int anchor) {
  draw_state *base = &self->base;
  const place at = place_of(sites, anchor);
  double separation = 0;
  if (base->points) {
    noise_fill((noise){&base->stream, base->points}, base->point, QUASI_ANCHOR, sites->dim,
               self->centre);
  }
  for (int d = 0; d < sites->dim; d++) {
    const double x = at.at[d * at.stride];
    self->centre[d] = x + (base->points ? self->centre[d] : rng_normal(&base->stream));
    separation += (self->centre[d] - x) * (self->centre[d] - x);
  }
  return separation;
}

static bool propose(draw_state *base, const proposal *request) {
  storm_draw_state *self = (storm_draw_state *)base;
  const storm_model *law = (const storm_model *)base->law;
  const double level = -log(request->arrival), own = draw_centre(self, law->sites, request->site);
  base->mark = level + 0.5 * own;
  const int *screen = storm_screen(law, request);
  for (int j = 0; request->ceiling && j < STORM_SCREEN && screen[j] != request->site; j++) {
    const double separation = place_separation(law->sites, (place){self->centre, 1}, screen[j]);
    if (level + 0.5 * (own - separation) > request->ceiling[screen[j]]) return false;
  }
  const double reach = request->whole ? INFINITY : own + 2 * max_double(level - LOG_FLOOR, 1);
  const int count = storm_reach(self, reach);
  for (int j = 0; j < count; j++) self->separations[j] = level + 0.5 * (own - self->separations[j]);
  return storm_accept(self, request, count, level, -INFINITY);
}

static const double *bounding_box(const model *law) {
  const site_tree *tree = ((const storm_model *)law)->tree;
  return tree->box + (size_t)2 * tree->placed.dim;
}

/* The log of the box's volume, with `extra` on each side, times the peak of the density. */
static double log_capacity(const model *law, double extra) {
  const double *box = bounding_box(law);
  double total = 0;
  for (int d = 0; d < ((const storm_model *)law)->sites->dim; d++, box += 2) {
    total += log(box[1] - box[0] + extra) - M_LN_SQRT_2PI;
  }
  return total;
}

static double *separations_from_centre(storm_draw_state *self) {
  const site_set *sites = ((const storm_model *)self->base.law)->sites;
  place_separations(sites, (place){self->centre, 1}, 0, sites->n, self->base.values);
  return self->base.values;
}

static void draw_original(draw_state *base, double time) {
  storm_draw_state *self = (storm_draw_state *)base;
  const double *box = bounding_box(base->law);
  for (int d = 0; d < ((const storm_model *)base->law)->sites->dim; d++, box += 2) {
    self->centre[d] = box[0] - MARGIN + rng_uniform(&base->stream) * (box[1] - box[0] + 2 * MARGIN);
  }
  const double log_peak = log_capacity(base->law, 2 * MARGIN) - log(time);
  double *x = separations_from_centre(self);
  for (int i = 0; i < base->law->n_sites; i++) x[i] = log_peak - 0.5 * x[i];
}

static double original_time(draw_state *base, const proposal *request) {
  (void)request;
  return exp(log_capacity(base->law, 2 * MARGIN) - base->mark);
}

/* The centre has a density in proportion to the storm's maximum over the sites. That is thinned
 * from its maximum over their box, which is flat inside and normal outside: Oesting, Schlather and
 * Zhou (2018), Bernoulli 24, 1497-1530. */
static bool try_sup(draw_state *base) {
  storm_draw_state *self = (storm_draw_state *)base;
  const storm_model *law = (const storm_model *)base->law;
  const double *box = bounding_box(base->law);
  double outside = 0;
  for (int d = 0; d < law->sites->dim; d++, box += 2) {
    const double along = rng_uniform(&base->stream) * (box[1] - box[0] + 1 / M_1_SQRT_2PI);
    const double beyond = along < box[1] - box[0] ? 0 : rng_normal(&base->stream);
    self->centre[d] = beyond == 0 ? box[0] + along : box[beyond > 0] + beyond;
    outside += beyond * beyond;
  }
  const int near = storm_reach(self, outside + 2 * rng_exponential(&base->stream));
  if (near == 0) return false;
  double *x = separations_from_centre(self);
  const double nearest = span_of(law->sites->n, x).smallest;
  for (int i = 0; i < law->sites->n; i++) x[i] = exp(0.5 * (nearest - x[i]));
  return true;
}

static double exponent(const model *base, int count, const int *sites, const double *inverse) {
  const double separation = site_separation(((const storm_model *)base)->sites, sites[0], sites[1]);
  return count > 2 ? NAN : pair_brown_resnick(0.5 * separation, inverse[0], inverse[1]);
}

const model *smith_new(const model_inputs *inputs) {
  storm_model *self = JOB_NEW(inputs->work, 1, storm_model);
  storm_model_init(self, inputs,
                   (model){.scale = log_scale,
                           .propose = propose,
                           .new_draw_state = new_draw_state,
                           .exponent = exponent,
                           .original = {draw_original, original_time}});
  /* Around sparse sites the box is mostly empty, and trying the sites one by one is better. */
  self->base.sup_tries = exp(log_capacity(&self->base, 1 / M_1_SQRT_2PI));
  if (self->base.sup_tries < inputs->n_sites) self->base.try_sup = try_sup;
  return &self->base;
}
