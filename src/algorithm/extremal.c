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
  stock *gaps; /* between arrivals */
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

/* The replicates at one site. Those that are `open` may have further arrivals there. */
typedef struct {
  replicate *member;
  double *horizon; /* the arrival of each one's maximum */
  index_set open;
  double last[MAX_ABREAST];
  int owner[MAX_ABREAST]; /* of each proposal in the batch */
} site_visit;

/* Draws the next arrival of each open replicate, and closes those that it takes past the horizon.
 */
static void advance(site_visit *self, stock *gaps) {
  int next = gaps->next;
  index_set open = 0;
  for (index_set left = self->open; left; left = without_first(left)) {
    const int r = first_of(left);
    self->last[r] += gaps->value[next++];
    open |= (index_set)(self->last[r] < self->horizon[r]) << r;
  }
  gaps->next = next;
  self->open = open;
}

/* Takes up to `rounds` arrivals from each replicate. */
static void fill_batch(site_visit *self, const journey *way, int rounds, const double *ceiling,
                       proposal_batch *batch) {
  int count = 0;
  int open = size_of(self->open);
  for (int round = 0; round < rounds && open && count + open <= MAX_ABREAST; round++) {
    if (stock_lacks(way->gaps, open)) restock_exponentials(way->gaps, &way->source->stream);
    advance(self, way->gaps);
    const int before = count;
    for (index_set left = self->open; left; left = without_first(left), count++) {
      const int r = self->owner[count] = first_of(left);
      batch->arrival[count] = self->last[r];
      batch->ceiling[count] = ceiling ? ceiling : self->member[r].top;
      self->member[r].cost[COST_PROPOSALS]++;
    }
    open = count - before;
  }
  batch->count = count;
}

/* A success voids the replicate's later proposals in the batch. */
static void close_replicate(site_visit *self, const proposal_batch *batch, int accepted) {
  const int r = self->owner[accepted];
  int voided = 0;
  for (int p = accepted + 1; p < batch->count; p++) voided += self->owner[p] == r;
  self->member[r].cost[COST_PROPOSALS] -= voided;
  self->horizon[r] = batch->arrival[accepted];
  self->open &= ~((index_set)1 << r);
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
  at.above_only = !shared && !watch && !self->plan->in_full;
  /* An observer must see each proposal begun. */
  const bool sifted = source->law->sift && self->plan->screen && !watch;
  /* Long batches sift faster, and at later steps a success is rare. */
  const int rounds = sifted ? 1 + step / 2 : 1;
  proposal_batch batch;
  batch.site = at.site;
  batch.visited = at.visited;
  site_visit here;
  here.member = member;
  here.horizon = horizon;
  here.open = all_below(count);
  for (int r = 0; r < count; r++) here.last[r] = 0;
  for (int64_t turn = 0; here.open && !job_stopped_by(source->work, turn); turn++) {
    fill_batch(&here, self, rounds, shared, &batch);
    if (batch.count == 0) return;
    index_set left = sifted ? source->law->sift(source, &batch) : all_below(batch.count);
    for (; left; left = without_first(left)) {
      const int p = first_of(left), r = here.owner[p];
      at.arrival = batch.arrival[p];
      at.ceiling = batch.ceiling[p];
      at.sifted = sifted ? p + 1 : 0;
      if (at.arrival < horizon[r] && try_proposal(self, step, &at, &member[r]))
        close_replicate(&here, &batch, p);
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
  const extremal_plan plan = {.steps = law->n_sites, .screen = true};
  stock gaps;
  stock_empty(&gaps);
  journey self = {&plan, source, &gaps};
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
  stock gaps;
  stock_empty(&gaps);
  journey self = {&((const extremal *)base)->plan, source, &gaps};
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
