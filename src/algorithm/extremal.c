#include "algorithm/extremal.h"

#include <float.h>

#include "core/numeric.h"
#include "random/ziggurat.h"

/* Replicates visit each site together, while its screen is in the cache. */
#define GROUP 8

typedef struct {
  algorithm base;
  int steps;
} extremal;

WIDE static void take_maximum(const drawer *source, int site, replicate *state) {
  const int n = source->law->n_sites, label = (int)state->cost[COST_EXTREMAL]++;
  const double *restrict values = source->values;
  double *restrict top = state->top;
  if (state->hit) {
    state->hit[site] = label;
    for (int i = site + 1; i < n; i++) state->hit[i] = values[i] > top[i] ? label : state->hit[i];
  }
  SIMD
  for (int i = site; i < n; i++) top[i] = max_double(values[i], top[i]);
  state->cost[COST_LAST_STEP] = site + 1;
}

/* Goes down the functions that beat the maximum at the site, until one respects the earlier
 * sites. Returns the arrival of the site's final maximum. `wait` is a standard exponential; having
 * no memory, it is one again when the horizon is taken off it, and serves the next visit. */
static double visit(drawer *source, int site, double horizon, double *wait, replicate *state) {
  proposal request = {site, site, *wait, state->top};
  for (; request.arrival < horizon; request.arrival += rng_exponential(&source->stream)) {
    state->cost[COST_PROPOSALS]++;
    const int64_t fields = source->fields;
    const bool accepted = source->law->methods->propose(source, &request);
    state->cost[COST_FIELDS] += source->fields - fields;
    if (accepted) {
      take_maximum(source, site, state);
      *wait = rng_exponential(&source->stream);
      return request.arrival;
    }
    if (job_stopped_by(source->work, state->cost[COST_PROPOSALS])) break;
  }
  *wait = max_double(request.arrival - horizon, DBL_EPSILON);
  return horizon;
}

static void fill(const algorithm *base, drawer *source, replicate_group *group) {
  const model *law = source->law;
  const int steps = ((const extremal *)base)->steps;
  for (int r = 0; r < group->size; r++) {
    replicate *state = &group->member[r];
    for (int i = 0; i < law->n_sites; i++) state->top[i] = -INFINITY;
    for (int i = 0; state->hit && i < law->n_sites; i++) state->hit[i] = 0;
    for (int c = 0; c < COSTS; c++) state->cost[c] = 0;
  }
  double wait = rng_exponential(&source->stream);
  for (int site = 0; site < law->n_sites; site++) {
    if (job_stopped_by(source->work, site)) return;
    double *arrivals = group->arrivals + (size_t)site * group->size;
    for (int r = 0; r < group->size; r++) arrivals[r] = group->member[r].top[site];
    law->methods->to_arrivals(law, site, group->size, arrivals);
    for (int r = 0; site < steps && r < group->size; r++) {
      arrivals[r] = visit(source, site, arrivals[r], &wait, &group->member[r]);
    }
  }
}

const algorithm *extremal_new(job *work, const model *law, int steps) {
  (void)law;
  extremal *self = JOB_NEW(work, 1, extremal);
  *self = (extremal){{fill, GROUP}, steps};
  return &self->base;
}
