/* Functions max(W, 0)^df: Dombry, Engelke and Oesting (2016), Proposition 7, for any df > 0.
 *
 * On the scale z^(1 / df) they are linear in W. That scale overflows for a small df and loses
 * digits for a large one, where the log scale takes over. */
#include <math.h>

#include "core/numeric.h"
#include "model/families.h"
#include "model/gaussian.h"
#include "random/gamma.h"

typedef struct {
  gaussian_model base;
  double df, minus_inverse_df;
  bool log_scale;
  gamma_law half_square; /* of W at the anchor */
} extremal_t;

static anchor_draw draw_anchor(const gaussian_model *base, rng *stream, int site, double arrival) {
  (void)site;
  const extremal_t *self = (const extremal_t *)base;
  const double w = sqrt(2 * rng_gamma(stream, &self->half_square));
  if (self->log_scale) return (anchor_draw){-log(arrival), 1 / w, w, self->df};
  const double level = self->df == 1 ? 1 / arrival : exp(log(arrival) * self->minus_inverse_df);
  return (anchor_draw){level, level / w, w, 0};
}

static void arrivals_from_roots(const model *base, int site, int count, double *values) {
  (void)site;
  const double df = ((const extremal_t *)base)->df;
  const int whole = df <= 8 && df == floor(df) ? (int)df : 0;
  for (int i = 0; i < count; i++) {
    const double root = max_double(values[i], 0);
    double z = whole > 0 ? root : pow(root, df);
    for (int k = 1; k < whole; k++) z *= root;
    values[i] = 1 / z;
  }
}

const model *extremal_t_new(const model_inputs *inputs) {
  extremal_t *self = JOB_NEW(inputs->work, 1, extremal_t);
  self->df = parameter(inputs->parameters, "df");
  self->minus_inverse_df = -1 / self->df;
  self->log_scale = self->df < 0.25 || self->df > 1e3;
  self->half_square = gamma_with_shape(0.5 * (self->df + 1));
  return gaussian_model_init(&self->base, inputs, draw_anchor,
                             self->log_scale ? arrivals_from_logs : arrivals_from_roots);
}
