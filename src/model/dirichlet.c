/* The Dirichlet model and its mixtures: Dombry, Engelke and Oesting (2016), Proposition 10.
 *
 * A component's functions are independent gamma variables over their means. The anchor's has shape
 * above 1, so a tiny shape elsewhere can only underflow to a harmless zero. */
#include "core/special.h"

#include "model/families.h"
#include "model/mixture.h"
#include "random/gamma.h"

typedef struct {
  gamma_law plain, weighted;
  double factor; /* weight over shape */
} cell_law;

typedef struct {
  mixture base;
  const double *shape;
  cell_law *cells;
} dirichlet;

typedef struct {
  int component;
  double size;
} function_state;

static double value_at(draw_state *source, const void *state, int site) {
  const dirichlet *self = (const dirichlet *)source->law;
  const function_state *f = state;
  const cell_law *cell = &self->cells[mixture_cell(&self->base, f->component, site)];
  return f->size * (cell->factor * rng_gamma(&source->stream, &cell->plain));
}

static bool propose(draw_state *source, const proposal *request) {
  const dirichlet *self = (const dirichlet *)source->law;
  const int c = mixture_component(&self->base, &source->stream, request->site);
  const cell_law *own = &self->cells[mixture_cell(&self->base, c, request->site)];
  const double level = 1 / request->arrival;
  const function_state state = {c,
                                level / (own->factor * rng_gamma(&source->stream, &own->weighted))};
  source->mark = self->base.components / state.size;
  return draw_by_site(source, request, level, value_at, &state);
}

static void draw_original(draw_state *source, double time) {
  const mixture *self = (const mixture *)source->law;
  const function_state state = {mixture_any_component(self, &source->stream),
                                self->components / time};
  for (int i = 0; i < source->law->n_sites; i++) source->values[i] = value_at(source, &state, i);
}

static double log_below(const component_point *at, double log_u) {
  const dirichlet *self = (const dirichlet *)at->law;
  const double u = exp(log_u);
  double total = 0;
  for (int i = 0; i < at->count; i++) {
    const double shape = self->shape[mixture_cell(at->law, at->component, at->sites[i])];
    total += pgamma(u * shape / at->inverse[i], shape, 1, 1, 1);
  }
  return total;
}

static double component_exponent(const component_point *at) {
  if (at->count > 2) return mean_maximum(at, log_below, 0);
  const double *shape = ((const dirichlet *)at->law)->shape;
  const double a = shape[mixture_cell(at->law, at->component, at->sites[0])];
  const double b = shape[mixture_cell(at->law, at->component, at->sites[1])];
  const double x = at->inverse[0], y = at->inverse[1], sum = a * y + b * x;
  return x * pbeta(b * x / sum, b, a + 1, 1, 0) + y * pbeta(a * y / sum, a, b + 1, 1, 0);
}

const model *dirichlet_new(const model_inputs *inputs) {
  dirichlet *self = JOB_NEW(inputs->work, 1, dirichlet);
  mixture_init(&self->base, inputs,
               (model){.scale = frechet_scale,
                       .propose = propose,
                       .original = {draw_original, time_from_mark}},
               component_exponent);
  const size_t cells = (size_t)self->base.components * inputs->n_sites;
  self->shape = parameter_vector(inputs, "alpha", cells);
  self->cells = JOB_NEW(inputs->work, cells, cell_law);
  for (size_t i = 0; i < cells; i++) {
    const double shape = self->shape[i];
    self->cells[i] = (cell_law){gamma_with_shape(shape), gamma_with_shape(shape + 1),
                                self->base.weight[i] / shape};
  }
  return &self->base.base;
}
