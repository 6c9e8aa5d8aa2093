#include "model/gaussian.h"

#include <string.h>

#include "gaussian/neighbours.h"
#include "gaussian/stretched.h"
#include "random/ziggurat.h"

typedef struct {
  draw_state base;
  field_pool pool;
  const screen_set *earlier, *around;
  stretched_field *stretched;
  const screen_set *held; /* the transient screens that hold the last anchor's rows */
  int held_anchor;
  begun_proposal *batch;
  int *above; /* room for every site, if the model has an outline */
} gaussian_draw_state;

static draw_state *new_draw_state(const model *base, job *work) {
  const gaussian_model *law = (const gaussian_model *)base;
  gaussian_draw_state *self = JOB_NEW(work, 1, gaussian_draw_state);
  stretched_field *own =
      law->source ? NULL : stretched_field_new(work, law->gamma, law->tree, law->stretched);
  *self = (gaussian_draw_state){
      .base = draw_state_base(base, work),
      .pool = field_pool_new(work, own ? &own->base : law->source, &self->base.stream),
      .earlier = own ? own->earlier : law->earlier,
      .around = own ? own->around : law->around,
      .stretched = own,
      .batch = JOB_NEW(work, MAX_ABREAST, begun_proposal),
      .above = law->bounds ? JOB_NEW(work, base->n_sites, int) : NULL};
  if (!self->earlier) {
    self->earlier = screens_new(work, law->source, law->tree, SCREENS_TRANSIENT, law->layout);
    if (law->any_order)
      self->around =
          screens_new(work, law->source, law->tree, SCREENS_TRANSIENT | SCREENS_AROUND, NULL);
  }
  return &self->base;
}

static void expect(draw_state *base, int done, int count, int total) {
  field_pool *pool = &((gaussian_draw_state *)base)->pool;
  pool->white.points = base->points;
  field_pool_expect(pool, done, count, total);
}

static const screen_set *screens_at(gaussian_draw_state *self, int site, int visited) {
  const screen_set *screens = visited > site && self->around ? self->around : self->earlier;
  if (screens->stride[0] == 0 && (screens != self->held || site != self->held_anchor)) {
    screen_forget(screens, site);
    self->held = screens;
    self->held_anchor = site;
  }
  return screens;
}

static index_set sift(draw_state *base, const proposal_batch *batch) {
  gaussian_draw_state *self = (gaussian_draw_state *)base;
  const gaussian_model *law = (const gaussian_model *)base->law;
  double converted[MAX_ABREAST];
  const double *arrival = batch->arrival;
  if (law->convert_arrivals) {
    arrival = memcpy(converted, arrival, batch->count * sizeof *arrival);
    law->convert_arrivals(base->law, batch->count, converted);
  }
  /* A copy right after the call would have to wait for its stores. */
  anchor_draw drawn[MAX_ABREAST];
  for (int p = 0; p < batch->count; p++) drawn[p] = law->draw_anchor(base, batch->site, arrival[p]);
  for (int p = 0; p < batch->count; p++) {
    self->batch[p].draw = drawn[p];
    self->batch[p].ceiling = batch->ceiling[p];
  }
  return gaussian_sift(screens_at(self, batch->site, batch->visited), &self->pool, batch->site,
                       batch->count, self->batch);
}

static bool finish(gaussian_draw_state *self, const proposal *request,
                   const begun_proposal *begun) {
  const int64_t before = self->pool.used;
  if (self->stretched) stretched_field_set(self->stretched, begun->draw.stretch, request->site);
  rises above = {((const gaussian_model *)self->base.law)->bounds, self->above, -1};
  const bool below = gaussian_propose(
      screens_at(self, request->site, request->visited), &self->pool, request->site, begun,
      request->visited, self->base.values, request->above_only && above.bounds ? &above : NULL);
  self->base.support = above.count < 0 ? NULL : above.site;
  self->base.support_size = above.count;
  self->base.fields += self->pool.used - before;
  return below;
}

static bool draw_given(gaussian_draw_state *self, const proposal *request, anchor_draw draw) {
  begun_proposal begun;
  begun.draw = draw;
  begun.ceiling = request->ceiling;
  begun.rows = 0;
  return finish(self, request, &begun);
}

static bool propose(draw_state *base, const proposal *request) {
  gaussian_draw_state *self = (gaussian_draw_state *)base;
  const gaussian_model *law = (const gaussian_model *)base->law;
  if (request->sifted) return finish(self, request, &self->batch[request->sifted - 1]);
  double arrival = request->arrival;
  if (law->convert_arrivals) law->convert_arrivals(base->law, 1, &arrival);
  return draw_given(self, request, law->draw_anchor(base, request->site, arrival));
}

double *gaussian_draw_field(draw_state *source, double first, double latent, double stretch) {
  draw_given((gaussian_draw_state *)source, &(proposal){.site = 0, .whole = true},
             (anchor_draw){first, 1, first, 0, latent, stretch});
  return source->values;
}

void gaussian_draw_known(draw_state *source, int anchor, const anchor_draw *draw,
                         known_residuals known) {
  source->fields++;
  source->support = NULL;
  if (gaussian_complete(&((gaussian_draw_state *)source)->pool, anchor, draw, known,
                        source->values))
    return;
  job_refuse(source->work, "The model's covariance at the sites with `values` is singular. Lower "
                           "`smooth`, or add a nugget.");
}

const model *gaussian_model_init(gaussian_model *self, const model_inputs *inputs,
                                 model_scale scale, anchor_sampler *draw_anchor,
                                 exponent_formula *exponent, original_functions original) {
  job *work = inputs->work;
  *self =
      (gaussian_model){.base = {inputs->n_sites, scale, propose, .new_draw_state = new_draw_state,
                                .expect = expect, .exponent = exponent, .original = original},
                       .draw_anchor = draw_anchor,
                       .gamma = inputs->gamma,
                       .source = inputs->field,
                       .stretched = inputs->stretched};
  self->any_order = inputs->any_order;
  /* Stretched proposals share no screen. */
  if (inputs->field) self->base.sift = sift;
  if (inputs->field) self->bounds = outline_new(work, inputs->field);
  if (!inputs->field && !inputs->stretched) return &self->base;
  /* A field from an embedding is too cheap to repay the memory of long screens, but their sites
   * are worth keeping. */
  const bool stored =
      inputs->field && inputs->n_sites <= (inputs->field->by_cells ? 2000 : MAX_STORED_SCREENS);
  self->layout = inputs->layout;
  if (inputs->field && !stored && !self->layout) self->layout = screens_layout(work, inputs->gamma);
  self->tree = self->layout ? self->layout->tree : neighbours_prepare(work, inputs->gamma);
  if (stored) {
    self->earlier = screens_new(work, inputs->field, self->tree, 0, self->layout);
    if (inputs->any_order)
      self->around = screens_new(work, inputs->field, self->tree, SCREENS_AROUND, NULL);
  }
  return &self->base;
}

const model *gaussian_model_with_density(gaussian_model *self, gaussian_functions functions) {
  self->functions = functions;
  self->base.functions = &self->functions;
  return &self->base;
}

double anchor_normal(draw_state *source) {
  if (!source->points) return rng_normal(&source->stream);
  double x;
  noise_fill((noise){&source->stream, source->points}, source->point, QUASI_ANCHOR, 1, &x);
  return x;
}

double anchor_uniform(draw_state *source) {
  return source->points ? quasi_uniform(source->points, source->point, QUASI_ANCHOR)
                        : rng_uniform(&source->stream);
}
