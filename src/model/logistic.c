/* Logistic and negative logistic models, symmetric or not, on the log scale: Dombry, Engelke and
 * Oesting (2016), Propositions 8 and 9.
 *
 * A component's functions are proportional to E_i^power for independent exponentials. The power is
 * -dep for the logistic model, and 1 / dep for the negative one. */
#include "core/special.h"

#include "core/numeric.h"
#include "model/families.h"
#include "model/mixture.h"
#include "random/gamma.h"
#include "random/stable.h"
#include "random/ziggurat.h"

typedef struct {
  mixture base;
  const double *power;
  gamma_law *anchor; /* of the anchor's exponential, once weighted */
  double *log_weight;
  double *log_size; /* of each component's original functions */
} logistic;

typedef struct {
  int component;
  double offset, power;
} function_state;

static double value_at(draw_state *source, const void *state, int site) {
  const logistic *self = (const logistic *)source->law;
  const function_state *f = state;
  const double log_weight = self->log_weight[mixture_cell(&self->base, f->component, site)];
  if (log_weight == -INFINITY) return -INFINITY;
  return f->offset + log_weight + f->power * log(rng_exponential(&source->stream));
}

static bool propose(draw_state *source, const proposal *request) {
  const logistic *self = (const logistic *)source->law;
  const int c = mixture_component(&self->base, &source->stream, request->site);
  const double level = -log(request->arrival), power = self->power[c];
  const double own = self->log_weight[mixture_cell(&self->base, c, request->site)] +
                     power * rng_log_gamma(&source->stream, &self->anchor[c]);
  const function_state state = {c, level - own, power};
  source->mark = self->log_size[c] - state.offset;
  return draw_by_site(source, request, level, value_at, &state);
}

static void draw_original(draw_state *source, double time) {
  const logistic *self = (const logistic *)source->law;
  const int c = mixture_any_component(&self->base, &source->stream);
  const function_state state = {c, self->log_size[c] - log(time), self->power[c]};
  for (int i = 0; i < source->law->n_sites; i++) source->values[i] = value_at(source, &state, i);
}

/* Given a positive stable variable, the sites are independent: Stephenson (2003), Extremes 6. */
static void draw_maxima(draw_state *source) {
  const logistic *self = (const logistic *)source->law;
  const int n = source->law->n_sites;
  for (int i = 0; i < n; i++) source->values[i] = -INFINITY;
  for (int c = 0; c < self->base.components; c++) {
    const double power = self->power[c];
    const function_state state = {c, rng_scaled_log_stable(&source->stream, -power), power};
    for (int i = 0; i < n; i++) {
      source->values[i] = max_double(source->values[i], value_at(source, &state, i));
    }
  }
  log_scale.to_arrivals(source->law, 0, 1, n, source->values);
}

static double log_weibull_below(const component_point *at, double log_u) {
  const double power = ((const logistic *)at->law)->power[at->component];
  const double log_level = log_u + lgammafn(1 + power);
  double total = 0;
  for (int i = 0; i < at->count; i++) {
    total += log_one_minus_exp(-exp((log_level - log(at->inverse[i])) / power));
  }
  return total;
}

static double component_exponent(const component_point *at) {
  const double power = ((const logistic *)at->law)->power[at->component];
  double norm = 0, sum = 0;
  for (int i = 0; i < at->count; i++) {
    norm += pow(at->inverse[i], -1 / power);
    sum += at->inverse[i];
  }
  if (power < 0) return pow(norm, -power);
  /* From this power on, two sites are independent to 2^-60. */
  if (power > 60) return sum;
  if (at->count > 2) return mean_maximum(at, log_weibull_below, 0);
  /* The larger of the two is 1, and the norm itself may overflow. */
  const double low = min_double(at->inverse[0], at->inverse[1]);
  return sum - low * pow(1 + pow(low, 1 / power), -power);
}

/* Of the symmetric logistic model. */
static double log_partial(const model *base, const block_request *at) {
  const double dep = -((const logistic *)base)->power[0];
  const double lowest = span_of(at->count, at->log_z).smallest;
  double norm = 0, total = 0;
  for (int i = 0; i < at->count; i++) norm += exp((lowest - at->log_z[i]) / dep);
  for (int i = 0; i < at->size; i++) {
    total += (lowest - at->log_z[i]) / dep - at->log_z[i] + (i > 0 ? log(i / dep - 1) : 0);
  }
  return total + (dep - at->size) * log(norm) - lowest;
}

const model *logistic_new(const model_inputs *inputs) {
  logistic *self = JOB_NEW(inputs->work, 1, logistic);
  mixture_init(&self->base, inputs,
               (model){.scale = log_scale,
                       .propose = propose,
                       .original = {draw_original, time_from_log_mark}},
               component_exponent);
  const int components = self->base.components;
  const size_t cells = (size_t)components * inputs->n_sites;
  self->power = parameter_vector(inputs, "power", components);
  if (self->power[0] < 0) self->base.base.draw_maxima = draw_maxima;
  if (self->power[0] < 0 && components == 1) self->base.base.log_partial = log_partial;
  self->anchor = JOB_NEW(inputs->work, components, gamma_law);
  self->log_size = JOB_NEW(inputs->work, components, double);
  for (int c = 0; c < components; c++) {
    const double shape = 1 + self->power[c];
    self->anchor[c] = gamma_with_shape(shape);
    self->log_size[c] = shape > 0 ? log(components) - lgammafn(shape) : -INFINITY;
  }
  self->log_weight = JOB_NEW(inputs->work, cells, double);
  for (size_t cell = 0; cell < cells; cell++) self->log_weight[cell] = log(self->base.weight[cell]);
  return &self->base.base;
}
