#include "algorithm/extremal.h"

#include "core/heap.h"
#include "core/numeric.h"
#include "kernel/kernels.h"
#include "random/ziggurat.h"

typedef struct {
  algorithm base;
  extremal_plan plan;
} extremal;

/* One group's way through the sites. */
typedef struct {
  const extremal_plan *plan;
  draw_state *source;
} journey;

/* Sites before `from` are known to stay as they are. */
static void take_maximum(const draw_state *source, int site, int from, replicate *state) {
  const int n = source->law->n_sites, label = (int)state->cost[COST_EXTREMAL]++;
  const double *restrict values = source->values;
  double *restrict top = state->top;
  int *hit = state->hit;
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
  for (int i = from; hit && i < n; i++) hit[i] = values[i] > top[i] ? label : hit[i];
  kernels->raise(n - from, 1, (const double *[]){values + from}, (const double[]){1}, top + from);
}

static bool propose_whole(draw_state *source, const proposal *request) {
  const proposal unbounded = {.site = request->site, .arrival = request->arrival, .whole = true};
  source->law->propose(source, &unbounded);
  return !kernels->exceeds(request->visited, source->values, request->ceiling);
}

/* Lists the proposals that are worth finishing. An observer must see each one begun. */
static int sift(const journey *self, const proposal_batch *batch, bool watched, int *survivors,
                bool *sifted) {
  const model *law = self->source->law;
  *sifted = law->sift && self->plan->screen && !watched;
  if (*sifted) return law->sift(self->source, batch, survivors);
  for (int p = 0; p < batch->count; p++) survivors[p] = p;
  return batch->count;
}

static bool try_proposal(const journey *self, int step, const proposal *request, replicate *state) {
  draw_state *source = self->source;
  const int64_t fields = source->fields;
  const bool accepted =
      self->plan->screen ? source->law->propose(source, request) : propose_whole(source, request);
  state->cost[COST_FIELDS] += source->fields - fields;
  if (!accepted) return false;
  take_maximum(source, request->site, self->plan->adaptive ? 0 : request->site, state);
  state->cost[COST_LAST_STEP] = step + 1;
  if (state->watch) state->watch->accepted(state->watch, source, request);
  return true;
}

/* In `count` replicates abreast, goes down the functions that beat the maximum at the site, until
 * one respects the visited sites. Each `horizon`, the arrival of that maximum, becomes final.
 * Without a ceiling in `at`, each replicate's maximum is its own. */
static void visit(const journey *self, int step, proposal at, int count, replicate *member,
                  double *horizon) {
  draw_state *source = self->source;
  observer *watch = member->watch;
  if (watch) watch->before_visit(watch, step, member);
  at.whole = watch != NULL;
  const double *shared = at.ceiling;
  proposal_batch batch;
  batch.site = at.site;
  batch.visited = at.visited;
  int owner[MAX_ABREAST], survivors[MAX_ABREAST];
  for (int r = 0; r < count; r++) owner[r] = r;
  for (int64_t round = 0; !job_stopped_by(source->work, round); round++) {
    int open = 0;
    for (int p = 0; p < count; p++) {
      const int r = owner[open] = owner[p];
      const double arrival = (round ? batch.arrival[p] : 0) + rng_exponential(&source->stream);
      batch.arrival[open] = arrival;
      batch.ceiling[open] = shared ? shared : member[r].top;
      member[r].cost[COST_PROPOSALS] += arrival < horizon[r];
      open += arrival < horizon[r];
    }
    if ((batch.count = count = open) == 0) return;
    bool sifted;
    const int kept = sift(self, &batch, watch, survivors, &sifted);
    for (int s = 0; s < kept; s++) {
      const int p = survivors[s];
      at.arrival = batch.arrival[p];
      at.ceiling = batch.ceiling[p];
      at.sifted = sifted ? p + 1 : 0;
      if (try_proposal(self, step, &at, &member[owner[p]])) horizon[owner[p]] = at.arrival;
    }
  }
}

static void fill_in_order(journey *self, replicate_group *group) {
  const model *law = self->source->law;
  for (int site = 0; site < law->n_sites && !job_stopped_by(self->source->work, site); site++) {
    double *arrivals = group_arrival(group, 0, site);
    for (int r = 0; r < group->size; r++) arrivals[r] = group->member[r].top[site];
    law->scale.to_arrivals(law, site, 0, group->size, arrivals);
    if (site >= self->plan->steps) continue;
    visit(self, site, (proposal){.site = site, .visited = site}, group->size, group->member,
          arrivals);
  }
}

/* The sites to come wait in a heap by their arrivals, which change only with a new function. */
static void fill_adaptively(journey *self, replicate_group *group, int member) {
  const model *law = self->source->law;
  const int n = law->n_sites;
  replicate *state = &group->member[member];
  double *ceiling = group->scratch, *arrivals = group->scratch + n;
  heap waiting = {n, group->indices, arrivals};
  for (int i = 0; i < n; i++) {
    waiting.item[i] = i;
    ceiling[i] = arrivals[i] = INFINITY;
  }
  for (int step = 0; step < self->plan->steps && !job_stopped_by(self->source->work, step);
       step++) {
    const int site = heap_pop(&waiting);
    const proposal request = {.site = site, .visited = n, .ceiling = ceiling};
    double horizon = arrivals[site];
    visit(self, step, request, 1, state, &horizon);
    ceiling[site] = state->top[site];
    if (state->cost[COST_LAST_STEP] != step + 1) continue;
    for (int i = 0; i < n; i++) arrivals[i] = state->top[i];
    law->scale.to_arrivals(law, 0, 1, n, arrivals);
    heap_restore(&waiting);
  }
  group_set_arrivals(group, member, n, arrivals);
}

bool extremal_finish(draw_state *source, replicate_group *group, int given, double most) {
  const model *law = source->law;
  const extremal_plan plan = {law->n_sites, true, false};
  journey self = {&plan, source};
  replicate *state = group->member;
  double *ceiling = group->scratch;
  for (int site = 0; site < law->n_sites && !job_stopped_by(source->work, site); site++) {
    double *arrival = group_arrival(group, 0, site);
    *arrival = state->top[site];
    law->scale.to_arrivals(law, site, 0, 1, arrival);
    if (ceiling[site] < INFINITY) continue;
    const proposal request = {.site = site, .visited = max_int(site, given), .ceiling = ceiling};
    visit(&self, site, request, 1, state, arrival);
    ceiling[site] = state->top[site];
    if ((double)state->cost[COST_EXTREMAL] > most) return false;
  }
  return true;
}

static void fill(const algorithm *base, draw_state *source, replicate_group *group) {
  journey self = {&((const extremal *)base)->plan, source};
  for (int r = 0; r < group->size; r++) {
    replicate_clear(&group->member[r], source->law->n_sites, -INFINITY);
    if (self.plan->adaptive) fill_adaptively(&self, group, r);
  }
  if (!self.plan->adaptive) fill_in_order(&self, group);
}

const algorithm *extremal_new(job *work, extremal_plan plan) {
  extremal *self = JOB_NEW(work, 1, extremal);
  *self = (extremal){{fill, MAX_ABREAST, NULL}, plan};
  return &self->base;
}
