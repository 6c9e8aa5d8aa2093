#include "algorithm/representation.h"

#include "algorithm/spectral.h"
#include "core/numeric.h"

typedef struct {
  representation base;
  site_list sites;
  const double *unit;
} normalised;

static bool over_time(draw_state *source, double time) {
  multiply(source->law->n_sites, 1 / time, source->values);
  return true;
}

static bool draw_sum(const representation *base, draw_state *source, double time) {
  draw_sum_normalised(source, ((const normalised *)base)->sites, rng_uniform(&source->stream));
  return over_time(source, time);
}

static double time_of_sum(const representation *self, draw_state *source, const proposal *request) {
  (void)self, (void)request;
  put_on_frechet_scale(source);
  double sum = 0;
  for (int i = 0; i < source->law->n_sites; i++) sum += source->values[i];
  return 1 / sum;
}

const representation *sum_normalised(job *work, const model *law) {
  normalised *self = JOB_NEW(work, 1, normalised);
  *self = (normalised){
      {law->n_sites, false, draw_sum, time_of_sum}, all_sites(work, law->n_sites), NULL};
  return &self->base;
}

static bool draw_sup(const representation *base, draw_state *source, double time) {
  return try_sup_normalised(source, ((const normalised *)base)->unit) && over_time(source, time);
}

static double time_of_sup(const representation *self, draw_state *source, const proposal *request) {
  (void)self, (void)request;
  put_on_frechet_scale(source);
  return 1 / span_of(source->law->n_sites, source->values).largest;
}

const representation *sup_normalised(job *work, const model *law) {
  normalised *self = JOB_NEW(work, 1, normalised);
  *self = (normalised){
      {sup_try_rate(law), false, draw_sup, time_of_sup}, {0, NULL}, unit_ceiling(work, law)};
  return &self->base;
}

static bool draw_original(const representation *self, draw_state *source, double time) {
  source->law->original.draw(source, time);
  if (!self->on_model_scale) put_on_frechet_scale(source);
  return true;
}

static double time_of_original(const representation *self, draw_state *source,
                               const proposal *request) {
  const double time = source->law->original.time_of(source, request);
  if (!self->on_model_scale) put_on_frechet_scale(source);
  return time;
}

const representation *original_representation(job *work, bool on_model_scale) {
  representation *self = JOB_NEW(work, 1, representation);
  *self = (representation){1, on_model_scale, draw_original, time_of_original};
  return self;
}

static int any_site(draw_state *source) {
  return (int)(rng_uniform(&source->stream) * source->law->n_sites);
}

static bool draw_shifted(const representation *self, draw_state *source, double time) {
  (void)self;
  draw_anchored(source, any_site(source));
  return over_time(source, time);
}

/* Every anchor lists the same functions, so a function says nothing about its anchor. */
static double time_of_shifted(const representation *self, draw_state *source,
                              const proposal *request) {
  (void)self, (void)request;
  put_on_frechet_scale(source);
  return 1 / source->values[any_site(source)];
}

const representation *shifted_representation(job *work) {
  representation *self = JOB_NEW(work, 1, representation);
  *self = (representation){1, false, draw_shifted, time_of_shifted};
  return self;
}
