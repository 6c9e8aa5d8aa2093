#include "algorithm/record_breakers.h"

#include "algorithm/running_maximum.h"
#include "random/ziggurat.h"

#define DAMAGED "A maxsim object is damaged in its field or its method. Create it again."

typedef struct {
  algorithm base;
  const centred_functions *functions;
  double growth, offset;
  double *cumulative; /* of the mean number of breakers at each site */
} record_breakers;

static int count_above(int n, const double *x, double bar) {
  int count = 0;
  for (int i = 0; i < n; i++) count += x[i] > bar;
  return count;
}

static void add_at_time(running_maximum *maximum, double *log_function, double log_time) {
  for (int i = 0; i < maximum->n; i++) log_function[i] -= log_time;
  running_add(maximum, log_function);
}

/* A function breaks the record at a site up to the time (V / e^offset)^(1 / growth). Weighting by
 * that shifts log V by its covariance with the site over `growth`. A function that breaks it at
 * several sites could have come from each, and is thinned. */
static void add_breaker(const record_breakers *self, draw_state *source, running_maximum *maximum,
                        double *buffer) {
  const centred_functions *functions = self->functions;
  const int n = maximum->n;
  const double mass = rng_uniform(&source->stream) * self->cumulative[n - 1];
  const int site = count_below(n - 1, self->cumulative, mass);
  const double *gamma = variogram_column(functions->gamma, site, 0, n, buffer);
  const double own = functions->pull[site] - functions->spread;
  double *x = source->values;
  centred_draw_log(functions, source);
  for (int i = 0; i < n; i++) x[i] += (own + functions->pull[i] - gamma[i]) / self->growth;
  const double log_time =
      (x[site] - self->offset) / self->growth - rng_exponential(&source->stream);
  const int broken = count_above(n, x, self->offset + self->growth * log_time);
  if (rng_uniform(&source->stream) * broken < 1) add_at_time(maximum, x, log_time);
}

static void draw_replicate(const record_breakers *self, draw_state *source,
                           running_maximum *maximum, double *buffer) {
  rng *stream = &source->stream;
  int64_t *drawn = &maximum->state->cost[COST_PROPOSALS];
  const int n = maximum->n;
  for (double t = rng_exponential(stream); t < self->cumulative[n - 1];
       t += rng_exponential(stream)) {
    if (job_stopped_by(source->work, (*drawn)++)) return;
    add_breaker(self, source, maximum, buffer);
  }
  for (double t = rng_exponential(stream);; t += rng_exponential(stream)) {
    const double log_time = log(t), bar = self->offset + self->growth * log_time;
    if (bar - log_time < maximum->lowest || job_stopped_by(source->work, (*drawn)++)) return;
    centred_draw_log(self->functions, source);
    if (!isfinite(source->values[0])) job_refuse(source->work, DAMAGED);
    if (count_above(n, source->values, bar) == 0) add_at_time(maximum, source->values, log_time);
  }
}

static void fill(const algorithm *base, draw_state *source, replicate_group *group) {
  const int n = source->law->n_sites;
  for (int r = 0; r < group->size; r++) {
    replicate *state = &group->member[r];
    running_maximum maximum = running_start(state, n, -INFINITY);
    draw_replicate((const record_breakers *)base, source, &maximum, group->scratch);
    state->cost[COST_FIELDS] = state->cost[COST_PROPOSALS];
    running_finish(&maximum, group->indices);
    log_scale.to_arrivals(source->law, 0, 1, n, state->top);
    group_set_arrivals(group, r, n, state->top);
  }
}

const algorithm *record_breakers_new(job *work, const centred_functions *functions, double growth,
                                     double offset) {
  const int n = functions->gamma->sites.n;
  record_breakers *self = JOB_NEW(work, 1, record_breakers);
  *self =
      (record_breakers){{fill, GROUP, NULL}, functions, growth, offset, JOB_NEW(work, n, double)};
  double total = 0;
  for (int i = 0; i < n; i++) {
    const double log_moment = centred_variance(functions, i) * (1 - growth) / (2 * growth * growth);
    self->cumulative[i] = total += exp(log_moment - offset / growth);
  }
  if (!(growth > 0 && growth < 1 && isfinite(total + offset))) job_fail(work, DAMAGED);
  return &self->base;
}
