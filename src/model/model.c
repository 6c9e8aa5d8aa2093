#include "model/model.h"

#include "core/numeric.h"
#include "kernel/kernels.h"

draw_state draw_state_base(const model *law, job *work) {
  return (draw_state){
      .law = law, .work = work, .weight = 1, .values = JOB_NEW(work, law->n_sites, double)};
}

static draw_state *draw_state_new(const model *law, job *work) {
  if (law->new_draw_state) return law->new_draw_state(law, work);
  draw_state *self = JOB_NEW(work, 1, draw_state);
  *self = draw_state_base(law, work);
  return self;
}

draw_state **draw_states_new(const model *law, job *work, int tasks) {
  const int threads = min_int(work->threads, tasks);
  draw_state **states = JOB_NEW(work, threads, draw_state *);
  for (int t = 0; t < threads; t++) states[t] = draw_state_new(law, work);
  return states;
}

void draw_state_start(draw_state *self, rng_seed seed, int block) {
  self->stream = rng_stream(seed, block);
}

void draw_state_expect(draw_state *self, int done, int count, int total) {
  if (self->law->expect) self->law->expect(self, done, count, total);
}

double time_from_mark(draw_state *self, const proposal *request) {
  (void)request;
  return self->mark;
}

double time_from_log_mark(draw_state *self, const proposal *request) {
  return exp(time_from_mark(self, request));
}

static void reciprocals(const model *self, int site, int step, int count, double *values) {
  (void)self, (void)site, (void)step;
  for (int i = 0; i < count; i++) values[i] = values[i] > 0 ? 1 / values[i] : INFINITY;
}

static double reciprocal(const model *self, int site, double arrival) {
  (void)self, (void)site;
  return 1 / arrival;
}

static void arrivals_from_logs(const model *self, int site, int step, int count, double *values) {
  (void)self, (void)site, (void)step;
  kernels->exps_of_minus(count, values);
}

static double log_from_arrival(const model *self, int site, double arrival) {
  (void)self, (void)site;
  return -log(arrival);
}

const model_scale frechet_scale = {reciprocals, reciprocal};
const model_scale log_scale = {arrivals_from_logs, log_from_arrival};
