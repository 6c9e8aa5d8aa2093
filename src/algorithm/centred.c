#include "algorithm/centred.h"

#include "algorithm/spectral.h"

/* Each step moves weight from the worst site that has some to the best, by an exact line search. */
void minimal_variance_weights(job *work, const variogram *gamma, double *weight) {
  const int n = gamma->sites.n;
  double *pull = JOB_NEW(work, n, double), *buffer = JOB_NEW(work, n, double);
  const double *first = variogram_column(gamma, 0, 0, n, buffer);
  for (int i = 0; i < n; i++) {
    weight[i] = i == 0;
    pull[i] = first[i];
  }
  /* Any weights give the same law, so a large grid may stop a little short of the minimum. */
  const int steps = 1000 + (int)min_double(20.0 * n, 2e8 / n);
  for (int step = 0; step < steps; step++) {
    job_check(work);
    int to = 0, from = -1;
    for (int i = 0; i < n; i++) {
      if (pull[i] > pull[to]) to = i;
      if (weight[i] > 0 && (from < 0 || pull[i] < pull[from])) from = i;
    }
    if (from < 0 || !(pull[to] - pull[from] > 1e-6 * pull[to])) return;
    const double best = (pull[to] - pull[from]) / (2 * variogram_at(gamma, from, to));
    const double moved = min_double(max_double(best, 0), weight[from]);
    weight[from] -= moved;
    weight[to] += moved;
    add_scaled(n, moved, variogram_column(gamma, to, 0, n, buffer), pull);
    add_scaled(n, -moved, variogram_column(gamma, from, 0, n, buffer), pull);
  }
}

void centred_draw_log(const centred_functions *self, draw_state *source) {
  const int n = source->law->n_sites;
  double *x = source->values;
  source->law->propose(source, &(proposal){.site = 0, .arrival = 1, .whole = true});
  add_scaled(n, 1, self->to_first, x);
  const double shift = 0.5 * self->spread - dot(n, self->weight, x);
  for (int i = 0; i < n; i++) x[i] += shift - self->pull[i];
}

static bool draw(const representation *base, draw_state *source, double time) {
  centred_draw_log((const centred_functions *)base, source);
  for (int i = 0; i < source->law->n_sites; i++) source->values[i] = exp(source->values[i]) / time;
  return true;
}

/* The weighted mean of a log spectral function is -spread / 2, so the function fixes its time. */
static double time_of(const representation *base, draw_state *source, const proposal *request) {
  (void)request;
  const centred_functions *self = (const centred_functions *)base;
  const double mean = dot(source->law->n_sites, self->weight, source->values);
  put_on_frechet_scale(source);
  return exp(-mean - 0.5 * self->spread);
}

const centred_functions *centred_new(job *work, const variogram *gamma, const double *weight) {
  const int n = gamma->sites.n;
  centred_functions *self = JOB_NEW(work, 1, centred_functions);
  *self = (centred_functions){
      {1, false, draw, time_of}, gamma, weight,
      JOB_NEW(work, n, double),  0,     variogram_column(gamma, 0, 0, n, JOB_NEW(work, n, double))};
  variogram_covariances(work, gamma, weight, self->pull);
  multiply(n, -1, self->pull);
  self->spread = dot(n, weight, self->pull);
  return self;
}
