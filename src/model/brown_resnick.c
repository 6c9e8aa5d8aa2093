/* Log-Gaussian functions, on the log scale: Dombry, Engelke and Oesting (2016), Proposition 6. */
#include "model/families.h"
#include "model/gaussian.h"
#include "random/ziggurat.h"

static anchor_draw intrinsic_anchor(const gaussian_model *self, rng *stream, int site,
                                    double arrival) {
  (void)self, (void)stream, (void)site;
  return (anchor_draw){.level = -log(arrival), .slope = 1, .drift = 1};
}

const model *brown_resnick_new(const model_inputs *inputs) {
  gaussian_model *self = JOB_NEW(inputs->work, 1, gaussian_model);
  return gaussian_model_init(self, inputs, intrinsic_anchor, arrivals_from_logs);
}

typedef struct {
  gaussian_model base;
  double sd;
} geometric_gaussian;

/* Weighting by exp(sd W) moves the mean of W at the anchor to sd. */
static anchor_draw stationary_anchor(const gaussian_model *base, rng *stream, int site,
                                     double arrival) {
  (void)site;
  const double sd = ((const geometric_gaussian *)base)->sd;
  return (anchor_draw){.level = -log(arrival), .slope = sd, .drift = sd + rng_normal(stream)};
}

const model *geometric_gaussian_new(const model_inputs *inputs) {
  geometric_gaussian *self = JOB_NEW(inputs->work, 1, geometric_gaussian);
  self->sd = sqrt(parameter(inputs->parameters, "variance"));
  return gaussian_model_init(&self->base, inputs, stationary_anchor, arrivals_from_logs);
}
