#include "algorithm/pareto.h"

#include "algorithm/minimum.h"
#include "core/numeric.h"

/* Values this close to their thresholds reach them together, whatever the rounding. */
#define TIE 1e-13

typedef struct {
  algorithm base;
  pareto_plan plan;
  /* A function is drawn against `level`, the thresholds of the sites over their largest, `size`. */
  double *level, size;
  bool equal;
  double *cumulative;        /* of 1 / level, by which the anchor of a sum or maximum is chosen */
  double *ceiling, *reached; /* the level on the model's scale, just above and just below */
  minimum_plan minimum;
} pareto;

static int draw_anchor(const pareto *self, draw_state *source) {
  const int last = source->law->n_sites - 1;
  return count_below(last, self->cumulative, rng_uniform(&source->stream) * self->cumulative[last]);
}

static void draw_by_sum(const pareto *self, draw_state *source) {
  const int n = source->law->n_sites;
  draw_anchored(source, draw_anchor(self, source));
  double sum = 0;
  for (int i = 0; i < n; i++) sum += source->values[i] / self->level[i];
  multiply(n, 1 / sum, source->values);
}

/* Composition by the site of the maximum, of which at least one try in N succeeds. */
static bool try_by_maximum(const pareto *self, draw_state *source) {
  if (self->equal) return try_sup_normalised(source, self->ceiling);
  const int site = draw_anchor(self, source);
  if (!try_peak_at(source, site, 1 / self->level[site], self->ceiling, self->reached)) return false;
  source->values[site] = self->level[site];
  return true;
}

static bool try_function(const pareto *self, draw_state *source, void *workspace, tally *so_far) {
  switch (self->plan.risk) {
  case RISK_MAX:
    return try_by_maximum(self, source);
  case RISK_MIN:
    return try_min_normalised(&self->minimum, workspace, source, so_far);
  case RISK_SITE:
    draw_anchored(source, self->plan.columns.site[self->plan.column]);
    return true;
  default:
    draw_by_sum(self, source);
    return true;
  }
}

static void fill(const algorithm *base, draw_state *source, replicate_group *group) {
  const pareto *self = (const pareto *)base;
  tally so_far = {0, 0};
  for (int r = 0; r < group->size; r++) {
    for (int64_t tries = 0; !try_function(self, source, group->workspace, &so_far); tries++) {
      if (job_stopped_by(source->work, tries)) return;
    }
    const double shrink = (self->plan.with_radius ? rng_uniform(&source->stream) : 1) / self->size;
    for (int i = 0; i < source->law->n_sites; i++) {
      *group_arrival(group, r, i) = shrink / source->values[i];
    }
  }
}

static void *new_workspace(const algorithm *base, const model *law, job *work) {
  (void)law;
  above_scratch *scratch = JOB_NEW(work, 1, above_scratch);
  *scratch = above_scratch_new(work, ((const pareto *)base)->minimum.keys);
  return scratch;
}

/* A site in several columns has the one threshold that gives the same risk as theirs do. */
static void set_levels(pareto *self, int n) {
  const pareto_plan *plan = &self->plan;
  double *level = self->level;
  for (int i = 0; i < n; i++) level[i] = plan->risk == RISK_MIN ? 0 : INFINITY;
  for (int c = 0; c < plan->columns.count; c++) {
    double *own = &level[plan->columns.site[c]];
    const double u = plan->threshold[c];
    *own = plan->risk == RISK_MIN   ? max_double(*own, u)
           : plan->risk == RISK_MAX ? min_double(*own, u)
                                    : 1 / (1 / *own + 1 / u);
  }
  const span all = span_of(n, level);
  for (int i = 0; i < n; i++) level[i] /= all.largest;
  self->equal = all.smallest == all.largest;
  self->size = plan->risk == RISK_SITE   ? plan->threshold[plan->column]
               : plan->risk == RISK_MEAN ? all.largest * plan->columns.count
                                         : all.largest;
}

static void set_ceilings(pareto *self, job *work, const model *law) {
  const double slack = self->equal ? 0 : TIE;
  self->ceiling = JOB_NEW(work, law->n_sites, double);
  self->reached = JOB_NEW(work, law->n_sites, double);
  for (int i = 0; i < law->n_sites; i++) {
    self->ceiling[i] = law->scale.from_arrival(law, i, (1 - slack) / self->level[i]);
    self->reached[i] = law->scale.from_arrival(law, i, (1 + slack) / self->level[i]);
  }
}

const algorithm *pareto_new(job *work, const model *law, pareto_plan plan) {
  const int n = law->n_sites;
  pareto *self = JOB_NEW(work, 1, pareto);
  *self = (pareto){.base = {fill, GROUP, new_workspace},
                   .plan = plan,
                   .level = JOB_NEW(work, n, double),
                   .cumulative = JOB_NEW(work, n, double)};
  set_levels(self, n);
  double total = 0;
  for (int i = 0; i < n; i++) self->cumulative[i] = total += 1 / self->level[i];
  if (!isfinite(total)) job_fail(work, "A maxsim object is damaged in its sites. Create it again.");
  if (plan.risk == RISK_MAX) set_ceilings(self, work, law);
  if (plan.risk == RISK_MIN)
    self->minimum = minimum_plan_new(work, law, self->level, plan.replicates, plan.seed);
  return &self->base;
}
