#include "algorithm/extremal.h"

#include <float.h>

#include "core/numeric.h"
#include "random/ziggurat.h"

typedef struct {
  algorithm base;
  int steps;
  bool screen;
} extremal;

WIDE static void take_maximum(const drawer *source, int site, replicate *state) {
  const int n = source->law->n_sites, label = (int)state->cost[COST_EXTREMAL]++;
  const double *restrict values = source->values;
  double *restrict top = state->top;
  int *hit = state->hit;
  state->cost[COST_LAST_STEP] = site + 1;
  top[site] = values[site];
  if (hit) hit[site] = label;
  if (source->support) {
    for (int j = 0; j < source->support_size; j++) {
      const int i = source->support[j];
      if (hit && values[i] > top[i]) hit[i] = label;
      top[i] = max_double(values[i], top[i]);
    }
    return;
  }
  for (int i = site; hit && i < n; i++) hit[i] = values[i] > top[i] ? label : hit[i];
  SIMD
  for (int i = site; i < n; i++) top[i] = max_double(values[i], top[i]);
}

static bool propose_whole(drawer *source, const proposal *request) {
  source->law->propose(
      source, &(proposal){.site = request->site, .arrival = request->arrival, .whole = true});
  for (int i = 0; i < request->visited; i++) {
    if (i != request->site && source->values[i] > request->ceiling[i]) return false;
  }
  return true;
}

/* Goes down the functions that beat the maximum at the site, until one respects the earlier
 * sites. Returns the arrival of the site's final maximum. `wait` is a standard exponential; having
 * no memory, it is one again when the horizon is taken off it, and serves the next visit. */
static double visit(const extremal *self, drawer *source, int site, double horizon, double *wait,
                    replicate *state) {
  proposal request = {site, site, *wait, state->top, false};
  for (; request.arrival < horizon; request.arrival += rng_exponential(&source->stream)) {
    state->cost[COST_PROPOSALS]++;
    const int64_t fields = source->fields;
    const bool accepted =
        self->screen ? source->law->propose(source, &request) : propose_whole(source, &request);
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
  const extremal *self = (const extremal *)base;
  for (int r = 0; r < group->size; r++) {
    replicate *state = &group->member[r];
    for (int i = 0; i < law->n_sites; i++) state->top[i] = -INFINITY;
    for (int i = 0; state->hit && i < law->n_sites; i++) state->hit[i] = 0;
    for (int c = 0; c < COSTS; c++) state->cost[c] = 0;
  }
  double wait = rng_exponential(&source->stream);
  for (int site = 0; site < law->n_sites; site++) {
    if (job_stopped_by(source->work, site)) return;
    double *arrivals = group_arrival(group, 0, site);
    for (int r = 0; r < group->size; r++) arrivals[r] = group->member[r].top[site];
    law->scale.to_arrivals(law, site, 0, group->size, arrivals);
    for (int r = 0; site < self->steps && r < group->size; r++) {
      arrivals[r] = visit(self, source, site, arrivals[r], &wait, &group->member[r]);
    }
  }
}

const algorithm *extremal_new(job *work, const model *law, int steps, bool screen) {
  (void)law;
  extremal *self = JOB_NEW(work, 1, extremal);
  *self = (extremal){{fill, GROUP}, steps, screen};
  return &self->base;
}
