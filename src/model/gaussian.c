#include "model/gaussian.h"

typedef struct {
  drawer base;
  proposer lazy;
} gaussian_drawer;

static drawer *new_drawer(const model *base, job *work) {
  const gaussian_model *law = (const gaussian_model *)base;
  gaussian_drawer *self = JOB_NEW(work, 1, gaussian_drawer);
  self->base = drawer_new(base, work);
  self->lazy = (proposer){law->screens, field_pool_new(work, law->source)};
  return &self->base;
}

static void expect(drawer *base, int done, int count, int total) {
  field_pool_expect(&((gaussian_drawer *)base)->lazy.pool, done, count, total);
}

static bool propose(drawer *base, const proposal *request) {
  const gaussian_model *law = (const gaussian_model *)base->law;
  proposer *lazy = &((gaussian_drawer *)base)->lazy;
  const anchor_draw draw = law->draw_anchor(law, &base->stream, request->site, request->arrival);
  const int64_t before = lazy->pool.used;
  const bool below = gaussian_propose(lazy, &base->stream, request->site, &draw, request->ceiling,
                                      request->visited, base->values);
  base->fields += lazy->pool.used - before;
  return below;
}

const model *gaussian_model_init(gaussian_model *self, const model_inputs *inputs,
                                 anchor_sampler *draw_anchor, arrival_map *to_arrivals) {
  self->methods = (model_methods){new_drawer, expect, propose, to_arrivals};
  self->base = (model){&self->methods, inputs->n_sites};
  self->draw_anchor = draw_anchor;
  self->source = inputs->field;
  self->screens = inputs->screen ? screens_new(inputs->work, inputs->field) : NULL;
  return &self->base;
}
