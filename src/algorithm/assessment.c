#include "algorithm/assessment.h"

#include <string.h>

#include "core/heap.h"
#include "core/numeric.h"
#include "kernel/kernels.h"
#include "random/ziggurat.h"

/* What one thread remembers of the exact sample, and its approximation of that. */
typedef struct {
  observer base;
  const assessment_plan *plan;
  replicate_group exact, rough;
  int count;         /* of extremal functions: in all, or before the method stopped early */
  double *functions; /* those, on the scale of the rule */
  double *earliness; /* minus their times */
} record;

static void keep_early_state(observer *base, int step, const replicate *state) {
  record *self = (record *)base;
  if (self->plan->rule || step != self->plan->extremal.steps) return;
  replicate *rough = self->rough.member;
  memcpy(rough->top, state->top, self->plan->law->n_sites * sizeof(double));
  memcpy(rough->cost, state->cost, sizeof state->cost);
  self->count = (int)state->cost[COST_EXTREMAL];
}

static void keep_function(observer *base, draw_state *source, const proposal *request) {
  record *self = (record *)base;
  const size_t n = source->law->n_sites;
  if (!self->plan->rule) return;
  const representation *functions = self->plan->rule->functions;
  self->earliness[self->count] = -functions->time_of(functions, source, request);
  memcpy(self->functions + n * self->count++, source->values, n * sizeof(double));
}

static void find_errors(int n, const double *exact, const double *rough, double *found) {
  for (int i = 0; found[FOUND_MISSING] > 0 && i < n; i++) {
    if (!(rough[i] > exact[i])) continue;
    found[FOUND_ABSOLUTE] = max_double(found[FOUND_ABSOLUTE], 1 / exact[i] - 1 / rough[i]);
    found[FOUND_RELATIVE] = max_double(found[FOUND_RELATIVE], rough[i] / exact[i] - 1);
  }
}

static void judge_early_stop(record *self, double *found) {
  const model *law = self->plan->law;
  replicate *exact = self->exact.member, *rough = self->rough.member;
  keep_early_state(&self->base, law->n_sites, exact);
  found[FOUND_MISSING] = (double)(exact->cost[COST_EXTREMAL] - self->count);
  found[FOUND_COST] = (double)rough->cost[COST_PROPOSALS];
  found[FOUND_CRITICAL] = (double)exact->cost[COST_LAST_STEP];
  law->scale.to_arrivals(law, 0, 1, law->n_sites, exact->top);
  law->scale.to_arrivals(law, 0, 1, law->n_sites, rough->top);
  find_errors(law->n_sites, exact->top, rough->top, found);
}

/* The setting at which the rule would just reach a function with this time. */
static double setting_for(const stopping_rule *rule, const running_maximum *so_far, double time) {
  if (isinf(rule->threshold)) return (double)so_far->state->cost[COST_PROPOSALS] + 1;
  return so_far->lowest > 0 ? time * so_far->lowest : 0;
}

/* Returns the number of extremal functions that it did not reach. */
static int merge_in_time(record *self, draw_state *source, const double *maximum,
                         double *critical) {
  const stopping_rule *rule = self->plan->rule;
  const representation *functions = rule->functions;
  const int n = source->law->n_sites;
  running_maximum rough = running_start(self->rough.member, n, stopping_empty(rule));
  int64_t *drawn = &rough.state->cost[COST_PROPOSALS];
  heap waiting = {self->count, self->rough.indices, self->earliness};
  for (int j = 0; j < self->count; j++) waiting.item[j] = j;
  heap_restore(&waiting);
  double other = rng_exponential(&source->stream) / functions->rate;
  for (int64_t tries = 0; !job_stopped_by(source->work, tries); tries++) {
    const double next = waiting.size > 0 ? -self->earliness[waiting.item[0]] : INFINITY;
    const double time = min_double(next, other);
    if (self->plan->calibrating) {
      if (waiting.size == 0) break;
      *critical = (next <= other ? 1 : -1) * setting_for(rule, &rough, time);
      if (tries > 100000 + 200 * (int64_t)n) {
        *critical = -max_double(fabs(*critical), 1e-300);
        break;
      }
    } else if (stopping_applies(rule, source->work, &rough, time)) {
      break;
    }
    if (next <= other) {
      ++*drawn;
      running_add(&rough, self->functions + (size_t)n * heap_pop(&waiting));
      continue;
    }
    /* A function above the maximum is no point of the process: the extremal ones stand for those.
     */
    const bool found = functions->draw(functions, source, other);
    if (!found || !kernels->exceeds(n, source->values, maximum)) {
      ++*drawn;
      if (found) running_add(&rough, source->values);
    }
    other += rng_exponential(&source->stream) / functions->rate;
  }
  return waiting.size;
}

static void judge_stopping(record *self, draw_state *source, double *found) {
  const stopping_rule *rule = self->plan->rule;
  const size_t n = source->law->n_sites;
  running_maximum exact = running_start(self->exact.member, (int)n, stopping_empty(rule));
  for (int j = 0; j < self->count; j++) running_add(&exact, self->functions + n * j);
  found[FOUND_MISSING] = merge_in_time(self, source, exact.state->top, &found[FOUND_CRITICAL]);
  replicate *rough = self->rough.member;
  found[FOUND_COST] = (double)rough->cost[COST_PROPOSALS];
  stopping_to_arrivals(rule, source->law, exact.state->top);
  stopping_to_arrivals(rule, source->law, rough->top);
  find_errors((int)n, exact.state->top, rough->top, found);
}

typedef struct {
  const assessment_plan *plan;
  const algorithm *exact;
  draw_state **sources;
  record **records;
  double *findings;
} assessment;

static void assess_block(void *data, int block, int thread) {
  const assessment *task = data;
  const assessment_plan *plan = task->plan;
  draw_state *source = task->sources[thread];
  record *self = task->records[thread];
  const int first = block_first_row(plan->replicates, plan->blocks, block);
  const int rows = block_first_row(plan->replicates, plan->blocks, block + 1) - first;
  draw_state_start(source, plan->seed, block);
  for (int row = 0; row < rows; row++) {
    double found[FINDINGS] = {0};
    draw_state_expect(source, row, 1, rows);
    self->count = 0;
    task->exact->fill(task->exact, source, &self->exact);
    if (job_stopped(source->work)) return;
    if (plan->rule) {
      judge_stopping(self, source, found);
    } else {
      judge_early_stop(self, found);
    }
    for (size_t f = 0; f < FINDINGS; f++)
      task->findings[f * plan->replicates + first + row] = found[f];
    job_advance(source->work, 1);
  }
}

static record *record_new(job *work, const assessment_plan *plan) {
  const int n = plan->law->n_sites;
  record *self = JOB_NEW(work, 1, record);
  /* There are at most n extremal functions, and the memory of those that never come is untouched.
   */
  *self = (record){{keep_early_state, keep_function},
                   plan,
                   group_new(work, 1, n, false),
                   group_new(work, 1, n, false),
                   0,
                   JOB_NEW(work, plan->rule ? (size_t)n * n : 0, double),
                   JOB_NEW(work, n, double)};
  self->exact.member->watch = &self->base;
  return self;
}

void assess(job *work, const assessment_plan *plan, double *findings) {
  const int threads = min_int(work->threads, plan->blocks);
  const extremal_plan whole = {plan->law->n_sites, true, plan->extremal.adaptive, false};
  assessment task = {plan, extremal_new(work, whole),
                     draw_states_new(plan->law, work, plan->blocks),
                     JOB_NEW(work, threads, record *), findings};
  for (int t = 0; t < threads; t++) task.records[t] = record_new(work, plan);
  job_begin_stage(work, "assessing", plan->replicates);
  job_run(work, plan->blocks, assess_block, &task);
}
