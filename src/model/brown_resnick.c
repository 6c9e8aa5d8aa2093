/* Log-Gaussian functions, on the log scale: Dombry, Engelke and Oesting (2016), Proposition 6. */
#include <math.h>

#include "kernel/kernels.h"
#include "model/families.h"
#include "model/gaussian.h"
#include "model/pair_density.h"
#include "probability/pair.h"

typedef struct {
  gaussian_model base;
  double sd; /* by which the field is multiplied */
} log_gaussian;

static double exponent(const model *base, int count, const int *sites, const double *inverse) {
  const double sd = ((const log_gaussian *)base)->sd;
  if (count > 2) return NAN;
  return pair_brown_resnick(sd * sd * pair_variogram(base, sites), inverse[0], inverse[1]);
}

static void to_levels(const model *self, int count, double *arrivals) {
  (void)self;
  kernels->minus_logs(count, arrivals);
}

static anchor_draw intrinsic_anchor(draw_state *source, int site, double level) {
  (void)source, (void)site;
  return (anchor_draw){.level = level, .slope = 1, .drift = 1};
}

/* An intrinsic field has no one origin: algorithm/centred.h chooses among its representations. */
const model *brown_resnick_new(const model_inputs *inputs) {
  log_gaussian *self = JOB_NEW(inputs->work, 1, log_gaussian);
  self->sd = 1;
  gaussian_model_init(&self->base, inputs, log_scale, intrinsic_anchor, exponent,
                      (original_functions){NULL, NULL});
  self->base.convert_arrivals = to_levels;
  self->base.base.prepare_pairs = brown_resnick_pairs;
  return gaussian_model_with_density(&self->base, (gaussian_functions){.gamma = inputs->gamma});
}

/* Weighting by exp(sd W) moves the mean of W at the anchor to sd. */
static anchor_draw stationary_anchor(draw_state *source, int site, double level) {
  (void)site;
  const double sd = ((const log_gaussian *)source->law)->sd;
  source->mark = sd + anchor_normal(source);
  return (anchor_draw){.level = level, .slope = sd, .drift = source->mark};
}

static void draw_original(draw_state *source, double time) {
  const double sd = ((const log_gaussian *)source->law)->sd, log_time = log(time);
  double *w = gaussian_draw_field(source, anchor_normal(source), 0, 1);
  for (int i = 0; i < source->law->n_sites; i++) w[i] = sd * (w[i] - 0.5 * sd) - log_time;
}

static double original_time(draw_state *source, const proposal *request) {
  const double sd = ((const log_gaussian *)source->law)->sd;
  return request->arrival * exp(sd * (source->mark - 0.5 * sd));
}

const model *geometric_gaussian_new(const model_inputs *inputs) {
  log_gaussian *self = JOB_NEW(inputs->work, 1, log_gaussian);
  self->sd = sqrt(parameter(inputs, "variance"));
  gaussian_model_init(&self->base, inputs, log_scale, stationary_anchor, exponent,
                      (original_functions){draw_original, original_time});
  self->base.convert_arrivals = to_levels;
  return &self->base.base;
}
