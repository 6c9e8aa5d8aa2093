/* The max-linear model: each component is one unit Frechet variable, shared by all sites. */
#include "core/numeric.h"
#include "kernel/kernels.h"
#include "model/families.h"
#include "model/mixture.h"
#include "random/ziggurat.h"

typedef struct {
  mixture base;
  double *by_factor; /* the weights, transposed */
} max_linear;

typedef struct {
  int component;
  double level, own_weight;
} function_state;

/* Dividing the weights first keeps equal ones at exactly the anchor's level. */
static double value_at(draw_state *source, const void *state, int site) {
  const mixture *self = (const mixture *)source->law;
  const function_state *f = state;
  return f->level * (self->weight[mixture_cell(self, f->component, site)] / f->own_weight);
}

static bool propose(draw_state *source, const proposal *request) {
  const mixture *self = (const mixture *)source->law;
  const int c = mixture_component(self, &source->stream, request->site);
  const function_state state = {c, 1 / request->arrival,
                                self->weight[mixture_cell(self, c, request->site)]};
  source->mark = self->components * state.own_weight * request->arrival;
  return draw_by_site(source, request, state.level, value_at, &state);
}

static void draw_original(draw_state *source, double time) {
  const mixture *self = (const mixture *)source->law;
  const function_state state = {mixture_any_component(self, &source->stream),
                                self->components / time, 1};
  for (int i = 0; i < source->law->n_sites; i++) source->values[i] = value_at(source, &state, i);
}

static void draw_maxima(draw_state *source) {
  const max_linear *self = (const max_linear *)source->law;
  const int n = source->law->n_sites;
  double *restrict values = source->values;
  for (int i = 0; i < n; i++) values[i] = 0;
  /* Several factors share each load and store of the values. */
  enum { AT_ONCE = 8 };
  for (int c = 0; c < self->base.components; c += AT_ONCE) {
    const int count = min_int(AT_ONCE, self->base.components - c);
    double size[AT_ONCE];
    const double *weight[AT_ONCE];
    for (int k = 0; k < count; k++) {
      size[k] = 1 / rng_exponential(&source->stream);
      weight[k] = self->by_factor + (size_t)(c + k) * n;
    }
    kernels->raise(n, count, weight, size, values);
  }
  frechet_scale.to_arrivals(source->law, 0, 1, n, values);
}

static double component_exponent(const component_point *at) {
  (void)at;
  return 1;
}

const model *max_linear_new(const model_inputs *inputs) {
  max_linear *self = JOB_NEW(inputs->work, 1, max_linear);
  const model base = {.scale = frechet_scale,
                      .propose = propose,
                      .draw_maxima = draw_maxima,
                      .original = {draw_original, time_from_mark}};
  mixture_init(&self->base, inputs, base, component_exponent);
  const size_t n = inputs->n_sites, factors = self->base.components;
  self->by_factor = JOB_NEW(inputs->work, n * factors, double);
  for (size_t cell = 0; cell < n * factors; cell++) {
    self->by_factor[cell % factors * n + cell / factors] = self->base.weight[cell];
  }
  return &self->base.base;
}
