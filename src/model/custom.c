/* A model that the host knows, by its draws from P_k. */
#include "model/batches.h"
#include "model/families.h"
#include "model/mixture.h"

typedef struct {
  model base;
  const callback *sample; /* from the number of draws and the anchor's label */
  int *label;             /* the host's number for each site, from 0 */
} custom;

typedef struct {
  draw_state base;
  batch_store batches;
  int anchor;
} custom_draw_state;

static draw_state *new_draw_state(const model *law, job *work) {
  custom_draw_state *self = JOB_NEW(work, 1, custom_draw_state);
  *self = (custom_draw_state){draw_state_base(law, work),
                              batches_new(work, law->n_sites, law->n_sites), 0};
  return &self->base;
}

static void make_batch(void *data, int size, double *out) {
  const custom_draw_state *self = data;
  const custom *law = (const custom *)self->base.law;
  const double request[2] = {size, law->label[self->anchor] + 1};
  law->sample->call(law->sample, request, 2, out, (size_t)size * law->base.n_sites);
}

typedef struct {
  const double *draw;
  size_t stride;
  double level;
} function_state;

static double value_at(draw_state *source, const void *state, int site) {
  const function_state *f = state;
  return f->level * f->draw[f->stride * ((const custom *)source->law)->label[site]];
}

static bool propose(draw_state *base, const proposal *request) {
  custom_draw_state *self = (custom_draw_state *)base;
  function_state state = {.level = 1 / request->arrival};
  self->anchor = request->site;
  state.draw = batches_take(&self->batches, request->site, make_batch, self, &state.stride);
  return draw_by_site(base, request, state.level, value_at, &state);
}

const model *custom_new(const model_inputs *inputs) {
  const int n = inputs->n_sites;
  const double *label = parameter_vector(inputs, "label", n);
  custom *self = JOB_NEW(inputs->work, 1, custom);
  *self = (custom){{n, frechet_scale, propose, .new_draw_state = new_draw_state},
                   parameter_function(inputs, "sample"),
                   JOB_NEW(inputs->work, n, int)};
  for (int i = 0; i < n; i++)
    self->label[i] = label[i] >= 1 && label[i] <= n ? (int)label[i] - 1 : 0;
  return &self->base;
}
