#include "algorithm/conditional.h"

#include <string.h>

#include "algorithm/extremal.h"
#include "algorithm/scenario.h"
#include "core/numeric.h"

#define MAX_BLOCK_TRIES 1000000
#define MAX_ATTEMPTS 20000

typedef struct {
  algorithm base;
  conditions given;
} conditional;

typedef struct {
  scenario observed;
  const double *row; /* the observations that `observed` is prepared for */
  double *draws;     /* a try for each block */
} conditioner;

static void *new_workspace(const algorithm *base, const model *law, job *work) {
  const conditions *given = &((const conditional *)base)->given;
  conditioner *self = JOB_NEW(work, 1, conditioner);
  *self = (conditioner){.draws = JOB_NEW(work, (size_t)given->given * (given->given + 2), double)};
  if (given->given > 0) self->observed = scenario_new(work, law, given->given, given->enumerated);
  return self;
}

static bool by_chain(const conditions *given, const scenario *observed) {
  return !given->hits && observed->count > given->enumerated;
}

static void sweep(scenario *observed, draw_state *source, int sweeps) {
  for (int i = 0; i < sweeps && !job_stopped(source->work); i++)
    scenario_sweep(observed, &source->stream);
}

/* Rows with the same observations share their enumeration, and within a block their chain. */
static void read_row(conditioner *self, const conditions *given, draw_state *source, int row,
                     bool fresh) {
  const size_t first = (size_t)(given->rows > 1 ? row : 0) * given->given;
  const double *log_z = given->log_z + first;
  const bool same = self->row && memcmp(self->row, log_z, given->given * sizeof(double)) == 0;
  scenario *observed = &self->observed;
  self->row = log_z;
  if (same && !given->hits && !(fresh && by_chain(given, observed))) return;
  observed->count = observed->blocks = 0;
  for (int i = 0; i < given->given; i++) {
    if (isnan(log_z[i])) continue;
    observed->site[observed->count] = i;
    observed->log_z[observed->count] = log_z[i];
    observed->label[observed->count++] = given->hits ? given->hits[first + i] - 1 : 0;
    if (given->hits) observed->blocks = max_int(observed->blocks, given->hits[first + i]);
  }
  if (by_chain(given, observed)) {
    scenario_start_chain(observed);
    sweep(observed, source, given->burn_in);
  } else if (!given->hits && observed->count > 0) {
    scenario_enumerate(observed);
  }
}

static double *draw_of(const conditioner *self, int block) {
  return self->draws + (size_t)block * (self->observed.count + 2);
}

/* Whether every block succeeds within this many tries. */
static bool try_blocks(conditioner *self, draw_state *source, int tries) {
  scenario *observed = &self->observed;
  for (int b = 0; b < observed->blocks; b++) {
    scenario_select(observed, b);
    if (isnan(given_prepare(&observed->partial))) scenario_refuse_singular(observed);
    for (int t = 1; !given_try(&observed->partial, &source->stream, draw_of(self, b)); t++) {
      if (t == MAX_BLOCK_TRIES) {
        job_refuse(source->work, "These `values` are too rare to sample: a function almost never "
                                 "stays below all of them. Condition on fewer sites.");
      }
      if (t == tries || job_stopped_by(source->work, t)) return false;
    }
  }
  return true;
}

/* False if the partition has too many blocks, or the job has stopped. */
static bool draw_blocks(conditioner *self, const conditions *given, draw_state *source) {
  scenario *observed = &self->observed;
  if (given->hits || by_chain(given, observed)) {
    if (!given->hits) sweep(observed, source, given->thin);
    return observed->blocks <= given->max_events && try_blocks(self, source, MAX_BLOCK_TRIES);
  }
  for (int t = 1; !job_stopped(source->work); t++) {
    scenario_propose(observed, &source->stream);
    if (observed->blocks > given->max_events) return false;
    if (try_blocks(self, source, 1)) return true;
    if (t == MAX_BLOCK_TRIES) scenario_refuse_singular(observed);
  }
  return false;
}

static void start_from_blocks(conditioner *self, draw_state *source, replicate *state,
                              double *ceiling) {
  const model *law = source->law;
  scenario *observed = &self->observed;
  replicate_clear(state, law->n_sites, -INFINITY);
  for (int b = 0; b < observed->blocks; b++) {
    scenario_select(observed, b);
    given_complete(&observed->partial, source, draw_of(self, b));
    for (int i = 0; i < law->n_sites; i++)
      state->top[i] = max_double(source->values[i], state->top[i]);
  }
  state->cost[COST_EXTREMAL] = observed->blocks;
  for (int i = 0; i < law->n_sites; i++) ceiling[i] = INFINITY;
  for (int j = 0; j < observed->count; j++) {
    const int site = observed->site[j];
    ceiling[site] = state->top[site] = law->scale.from_arrival(law, site, exp(-observed->log_z[j]));
  }
}

static void fill(const algorithm *base, draw_state *source, replicate_group *group) {
  const conditions *given = &((const conditional *)base)->given;
  conditioner *self = group->workspace;
  replicate *state = group->member;
  read_row(self, given, source, group->first_row, group->starts_block);
  for (int attempt = 1; !job_stopped(source->work); attempt++) {
    if (draw_blocks(self, given, source)) {
      start_from_blocks(self, source, state, group->scratch);
      if (extremal_finish(source, group, given->given, given->max_events)) break;
    }
    if (attempt == MAX_ATTEMPTS) {
      job_refuse(source->work,
                 "`max_events` is too rare a condition to sample: 20,000 replicates in "
                 "a row had more events. Raise it, or use closer sites.");
    }
  }
  state->cost[COST_LAST_STEP] = self->observed.blocks;
}

const algorithm *conditional_new(job *work, conditions given) {
  conditional *self = JOB_NEW(work, 1, conditional);
  *self = (conditional){{fill, 1, new_workspace}, given};
  return &self->base;
}
