#include "model/gaussian.h"

#include "random/ziggurat.h"

typedef struct {
  drawer base;
  field_pool pool;
} gaussian_drawer;

static drawer *new_drawer(const model *law, job *work) {
  gaussian_drawer *self = JOB_NEW(work, 1, gaussian_drawer);
  self->base = drawer_base(law, work);
  self->pool = field_pool_new(work, ((const gaussian_model *)law)->source, &self->base.stream);
  return &self->base;
}

static void expect(drawer *base, int done, int count, int total) {
  field_pool *pool = &((gaussian_drawer *)base)->pool;
  pool->white.points = base->points;
  field_pool_expect(pool, done, count, total);
}

static bool propose(drawer *base, const proposal *request) {
  const gaussian_model *law = (const gaussian_model *)base->law;
  field_pool *pool = &((gaussian_drawer *)base)->pool;
  const anchor_draw draw = law->draw_anchor(base, request->site, request->arrival);
  const screen_set *screens = request->visited > request->site ? law->around : law->earlier;
  const int64_t before = pool->used;
  const bool below = gaussian_propose(screens, pool, request->site, &draw, request->ceiling,
                                      request->visited, base->values);
  base->fields += pool->used - before;
  return below;
}

const model *gaussian_model_init(gaussian_model *self, const model_inputs *inputs,
                                 model_scale scale, anchor_sampler *draw_anchor,
                                 exponent_formula *exponent) {
  *self = (gaussian_model){.base = {inputs->n_sites, scale, propose, .new_drawer = new_drawer,
                                    .expect = expect, .exponent = exponent},
                           .draw_anchor = draw_anchor,
                           .gamma = inputs->gamma,
                           .source = inputs->field};
  if (inputs->field) {
    const site_tree *tree = tree_new(inputs->work, inputs->sites);
    self->earlier = screens_new(inputs->work, inputs->field, tree, false);
    if (inputs->any_order) self->around = screens_new(inputs->work, inputs->field, tree, true);
  }
  return &self->base;
}

double anchor_normal(drawer *source) {
  if (!source->points) return rng_normal(&source->stream);
  double x;
  noise_fill((noise){&source->stream, source->points}, source->point, QUASI_ANCHOR, 1, &x);
  return x;
}

double anchor_uniform(drawer *source) {
  return source->points ? quasi_uniform(source->points, source->point, QUASI_ANCHOR)
                        : rng_uniform(&source->stream);
}
