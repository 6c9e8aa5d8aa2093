#include "algorithm/pareto.h"

#include "core/numeric.h"

#define LOWEST_RATE 1e-6
#define MOST_VALUES 1e11

typedef struct {
  algorithm base;
  pareto_plan plan;
  const double *unit;
} pareto;

/* What a group's tries say about the chance of acceptance. */
typedef struct {
  int64_t tries;
  double chances;
} tally;

/* The minimum is at most the value at site 0, so P_0 is thinned by it. */
static bool try_min_normalised(const pareto *self, draw_state *source, tally *so_far) {
  const int n = source->law->n_sites;
  draw_anchored(source, 0);
  const double lowest = span_of(n, source->values).smallest;
  so_far->chances += lowest;
  if (++so_far->tries % (n > 256 ? 4096 : 65536) == 0) {
    const double rate = so_far->chances / (double)so_far->tries;
    if (rate < LOWEST_RATE || (double)self->plan.replicates * n > rate * MOST_VALUES) {
      job_refuse(source->work,
                 "`risk = \"min\"` has an acceptance rate too low to finish: under this model, all "
                 "sites are rarely extreme together. Use fewer or closer sites, or another risk.");
    }
  }
  if (rng_uniform(&source->stream) >= lowest) return false;
  for (int i = 0; i < n; i++) source->values[i] /= lowest;
  return true;
}

static bool try_function(const pareto *self, draw_state *source, tally *so_far) {
  switch (self->plan.risk) {
  case RISK_MAX:
    return try_sup_normalised(source, self->unit);
  case RISK_MIN:
    return try_min_normalised(self, source, so_far);
  case RISK_SITE:
    draw_anchored(source, self->plan.site);
    return true;
  default:
    draw_sum_normalised(source, self->plan.columns, rng_uniform(&source->stream));
    return true;
  }
}

static void fill(const algorithm *base, draw_state *source, replicate_group *group) {
  const pareto *self = (const pareto *)base;
  tally so_far = {0, 0};
  for (int r = 0; r < group->size; r++) {
    for (int64_t tries = 0; !try_function(self, source, &so_far); tries++) {
      if (job_stopped_by(source->work, tries)) return;
    }
    double shrink = self->plan.with_radius ? rng_uniform(&source->stream) : 1;
    if (self->plan.risk == RISK_MEAN) shrink /= self->plan.columns.count;
    for (int i = 0; i < source->law->n_sites; i++) {
      *group_arrival(group, r, i) = shrink / source->values[i];
    }
  }
}

const algorithm *pareto_new(job *work, const model *law, pareto_plan plan) {
  pareto *self = JOB_NEW(work, 1, pareto);
  *self = (pareto){{fill, GROUP, NULL}, plan, unit_ceiling(work, law)};
  return &self->base;
}
