/* Storms whose shape is a density that the host knows: Dombry, Engelke and Oesting (2016),
 * Proposition 5. The anchor lies at a lag from the centre that is drawn from that density. */
#include <math.h>

#include "model/batches.h"
#include "model/families.h"
#include "model/storm.h"

typedef struct {
  storm_model base;
  const callback *sample;  /* from a count to that many lags */
  const callback *density; /* from a matrix of lags */
  double radius;           /* beyond which the density is zero */
} moving_maxima;

/* A draw is a lag, then the density at the anchor and at each site of its screen. */
typedef struct {
  storm_draw_state base;
  batch_store batches;
  const proposal *request;
  double *lags;
} moving_draw_state;

static draw_state *new_draw_state(const model *law, job *work) {
  const int dim = ((const storm_model *)law)->sites->dim;
  moving_draw_state *self = JOB_NEW(work, 1, moving_draw_state);
  self->base = storm_draw_state_base(law, work);
  self->batches = batches_new(work, 2 * law->n_sites, dim + 1 + STORM_SCREEN);
  const int rows = max_int(law->n_sites, self->batches.capacity * (1 + STORM_SCREEN));
  self->lags = JOB_NEW(work, (size_t)rows * dim, double);
  return &self->base.base;
}

static double axis_gap(const site_set *sites, int d, int site, int anchor) {
  const double *axis = sites->coordinates + (size_t)d * sites->n;
  return axis[site] - axis[anchor];
}

static void make_batch(void *data, int size, double *out) {
  const moving_draw_state *self = data;
  const moving_maxima *law = (const moving_maxima *)self->base.base.law;
  const site_set *sites = law->base.sites;
  const int anchor = self->request->site, *screen = storm_screen(&law->base, self->request);
  const size_t rows = (size_t)size * (1 + STORM_SCREEN), drawn = (size_t)size * sites->dim;
  const double count = size;
  law->sample->call(law->sample, &count, 1, out, drawn);
  double *lag = self->lags;
  for (int d = 0; d < sites->dim; d++) {
    for (int j = -1; j < STORM_SCREEN; j++) {
      const double gap = j < 0 ? 0 : axis_gap(sites, d, screen[j], anchor);
      for (int b = 0; b < size; b++) *lag++ = out[(size_t)d * size + b] + gap;
    }
  }
  law->density->call(law->density, self->lags, rows * sites->dim, out + drawn, rows);
}

static bool complete(moving_draw_state *self, const double *lag, size_t stride, double size) {
  const moving_maxima *law = (const moving_maxima *)self->base.base.law;
  const site_set *sites = law->base.sites;
  const place anchor = place_of(sites, self->request->site);
  double *values = self->base.separations, *lags = self->lags;
  for (int d = 0; d < sites->dim; d++) {
    self->base.centre[d] = anchor.at[d * anchor.stride] - lag[d * stride];
  }
  const int count = storm_reach(&self->base, law->radius * law->radius * (1 + 1e-6));
  for (int d = 0; d < sites->dim; d++) {
    for (int j = 0; j < count; j++) {
      *lags++ = lag[d * stride] + axis_gap(sites, d, self->base.reached[j], self->request->site);
    }
  }
  law->density->call(law->density, self->lags, (size_t)count * sites->dim, values, count);
  const double own = lag[sites->dim * stride];
  for (int j = 0; j < count; j++) values[j] = size * (values[j] / own);
  return storm_accept(&self->base, self->request, count, size, 0);
}

static bool propose(draw_state *base, const proposal *request) {
  moving_draw_state *self = (moving_draw_state *)base;
  const storm_model *law = (const storm_model *)base->law;
  const int key = 2 * request->site + (request->visited > request->site);
  size_t stride;
  self->request = request;
  const double *lag = batches_take(&self->batches, key, make_batch, self, &stride);
  const double *density = lag + law->sites->dim * stride, level = 1 / request->arrival;
  if (density[0] == 0) {
    job_refuse(base->work, "`density` is 0 at a lag that `sample` drew. The two must describe the "
                           "same distribution.");
  }
  const int *screen = storm_screen(law, request);
  for (int j = 0; request->ceiling && j < STORM_SCREEN && screen[j] != request->site; j++) {
    if (level * (density[(j + 1) * stride] / density[0]) > request->ceiling[screen[j]])
      return false;
  }
  return complete(self, lag, stride, level);
}

const model *moving_maxima_new(const model_inputs *inputs) {
  moving_maxima *self = JOB_NEW(inputs->work, 1, moving_maxima);
  storm_model_init(
      &self->base, inputs,
      (model){.scale = frechet_scale, .propose = propose, .new_draw_state = new_draw_state});
  self->sample = parameter_function(inputs, "sample");
  self->density = parameter_function(inputs, "density");
  self->radius = parameter(inputs, "radius");
  return &self->base.base;
}
