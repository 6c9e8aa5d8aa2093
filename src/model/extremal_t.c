/* Functions max(W, 0)^df: Dombry, Engelke and Oesting (2016), Proposition 7, for any df > 0. */
#include <math.h>

#include "model/families.h"
#include "model/pair_density.h"
#include "model/power.h"
#include "probability/pair.h"
#include "probability/student.h"
#include "random/gamma.h"

typedef struct {
  power_model base;
  gamma_law half_square; /* of W at the anchor */
} extremal_t;

static anchor_draw draw_anchor(draw_state *source, int site, double arrival) {
  const extremal_t *self = (const extremal_t *)source->law;
  if (source->smooth) return power_anchor(source, site, arrival, power_weighted_chi(source));
  const double w =
      sqrt(2 * rng_gamma_from(&source->stream, &self->half_square, anchor_normal(source)));
  return power_anchor(source, site, arrival, w);
}

static void draw_original(draw_state *source, double time) {
  gaussian_draw_field(source, anchor_normal(source), 0, 1);
  power_from_field(source, time);
}

static double exponent(const model *base, int count, const int *sites, const double *inverse) {
  const double df = ((const power_model *)base)->df;
  return count > 2 ? NAN : pair_extremal_t(pair_variogram(base, sites), df, inverse[0], inverse[1]);
}

const model *extremal_t_new(const model_inputs *inputs) {
  extremal_t *self = JOB_NEW(inputs->work, 1, extremal_t);
  const double df = parameter(inputs, "df");
  const model_scale scale = power_model_init(&self->base, inputs, df, NULL, log_half_moment(df));
  self->half_square = gamma_with_shape(0.5 * (df + 1));
  gaussian_model_init(&self->base.base, inputs, scale, draw_anchor, exponent,
                      (original_functions){draw_original, power_original_time});
  self->base.base.base.prepare_pairs = extremal_t_pairs;
  return gaussian_model_with_density(&self->base.base,
                                     (gaussian_functions){inputs->gamma, df, 0, NULL});
}
