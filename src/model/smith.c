/* Gaussian storms, on the log scale, in coordinates in which their covariance is the identity:
 * Dombry, Engelke and Oesting (2016), Proposition 5. */
#include <math.h>

#include "likelihood/pair.h"
#include "model/families.h"
#include "model/storm.h"
#include "random/ziggurat.h"

/* A storm is dropped where it is below 1 / 60. A unit Frechet maximum is that low with probability
 * 1e-26, far beyond a uniform's resolution. */
#define LOG_FLOOR (-4.1)

static drawer *new_drawer(const model *law, job *work) {
  storm_drawer *self = JOB_NEW(work, 1, storm_drawer);
  *self = storm_drawer_base(law, work);
  return &self->base;
}

/* Places the centre, and returns its separation from the anchor. */
static double draw_centre(storm_drawer *self, const site_set *sites, int anchor) {
  drawer *base = &self->base;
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

static bool propose(drawer *base, const proposal *request) {
  storm_drawer *self = (storm_drawer *)base;
  const storm_model *law = (const storm_model *)base->law;
  const double level = -log(request->arrival), own = draw_centre(self, law->sites, request->site);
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

static double exponent(const model *base, int count, const int *sites, const double *inverse) {
  const double separation = site_separation(((const storm_model *)base)->sites, sites[0], sites[1]);
  return count > 2 ? NAN : pair_brown_resnick(0.5 * separation, inverse[0], inverse[1]);
}

const model *smith_new(const model_inputs *inputs) {
  storm_model *self = JOB_NEW(inputs->work, 1, storm_model);
  storm_model_init(
      self, inputs,
      (model){
          .scale = log_scale, .propose = propose, .new_drawer = new_drawer, .exponent = exponent});
  return &self->base;
}
