#include "algorithm/conditional.h"

#include <string.h>

#include "algorithm/blame.h"
#include "algorithm/extremal.h"
#include "algorithm/scenario.h"
#include "core/numeric.h"

#define MAX_BLOCK_TRIES 1000000
#define MAX_ATTEMPTS 20000

/* Beyond this, the chain's W has too few digits left to tell its powers apart. */
#define MAX_CHAIN_DF 1e10

/* One row of observations, and the chains that have settled on it. */
typedef struct {
  const double *log_z;
  network net;
  ensemble chains;
} observations;

typedef struct {
  algorithm base;
  conditions given;
  observations *shared; /* if one row serves all; else each thread has its own */
  blame fault;
} conditional;

typedef struct {
  observations *observed;
  scenario exact;
  const double *enumerated; /* the row that `exact` has enumerated */
  chain *walker;            /* continues the settled chain with this `number` */
  int number;
  known_residuals space;
  blame fault;
} conditioner;

static bool by_chain(const conditions *given, int count) {
  return !given->hits && count > given->enumerated;
}

static observations *observations_new(job *work, const model *law, const conditions *given,
                                      int chains) {
  observations *self = JOB_NEW(work, 1, observations);
  *self = (observations){.net = network_new(work, law->functions, given->given)};
  if (by_chain(given, given->given)) self->chains = ensemble_new(work, chains, given->given);
  return self;
}

static void *new_workspace(const algorithm *base, const model *law, job *work) {
  const conditional *method = (const conditional *)base;
  const conditions *given = &method->given;
  const size_t n = given->given;
  conditioner *self = JOB_NEW(work, 1, conditioner);
  *self = (conditioner){.observed =
                            method->shared ? method->shared : observations_new(work, law, given, 2),
                        .fault = {work, given->name, 0, ""}};
  const int exact = given->hits ? given->given : min_int(given->given, given->enumerated);
  if (n > 0) self->exact = scenario_new(work, law, &self->observed->net, exact, given->enumerated);
  if (!by_chain(given, given->given)) return self;
  self->walker = chain_new(work, given->given);
  self->space = (known_residuals){.site = JOB_NEW(work, n + 1, int),
                                  .residual = JOB_NEW(work, n + 1, double),
                                  .scratch = JOB_NEW(work, 2 * (n + 1), double)};
  return self;
}

static void observe(observations *self, const conditions *given, const double *log_z,
                    blame *fault) {
  job *work = fault->work;
  self->log_z = log_z;
  if (given->given == 0) return;
  blame_fault(fault, network_observe(&self->net, work, given->given, log_z));
  if (by_chain(given, self->net.count) && self->net.law->df > MAX_CHAIN_DF) {
    job_refuse(work, "`df` must be at most 1e10 to condition on more than `enumerate` values. Use "
                     "its limit, the Brown-Resnick model.");
  }
}

static void observe_shared(void *data, int task, int thread) {
  (void)task, (void)thread;
  conditional *self = data;
  observe(self->shared, &self->given, self->given.log_z, &self->fault);
}

static bool same_row(const conditions *given, const double *a, const double *b) {
  return a && memcmp(a, b, given->given * sizeof(double)) == 0;
}

/* Rows with the same observations share their enumeration, and within a block their chain. */
static void read_row(conditioner *self, const conditional *method, draw_state *source, int row,
                     bool fresh) {
  const conditions *given = &method->given;
  observations *observed = self->observed;
  const network *net = &observed->net;
  const size_t first = (size_t)(method->shared ? 0 : row) * given->given;
  const double *log_z = given->log_z + first;
  if (!method->shared) {
    self->fault.row = row + 1;
    fresh |= !same_row(given, observed->log_z, log_z);
    if (fresh) observe(observed, given, log_z, &self->fault);
  }
  if (job_stopped(source->work) || net->count == 0) {
    self->exact.blocks = 0;
  } else if (given->hits) {
    self->exact.blocks = 0;
    for (int i = 0; i < net->count; i++) {
      self->exact.label[i] = given->hits[first + net->site[i]] - 1;
      self->exact.blocks = max_int(self->exact.blocks, self->exact.label[i] + 1);
    }
  } else if (!by_chain(given, net->count)) {
    if (!same_row(given, self->enumerated, log_z) && !scenario_enumerate(&self->exact))
      blame_block(&self->fault, net, NULL, 0);
    self->enumerated = log_z;
  } else if (fresh) {
    ensemble *chains = &observed->chains;
    if (!method->shared)
      ensemble_settle(chains, source->work, net, &source->stream, given->least, false);
    if (job_stopped(source->work)) return;
    self->number = method->shared ? (int)((int64_t)row * chains->chains / given->replicates)
                                  : row % chains->chains;
    chain_copy(self->walker, chains->member[self->number]);
    self->walker->stream = rng_stream((rng_seed){{rng_bits(&source->stream), 0}}, 0);
    /* Other blocks leave from the same state, which has also had to pass the test. */
    ensemble_advance(self->walker, source->work, chains->used.thin);
  }
}

/* The number of blocks; -1 if there are too many, or the job has stopped. */
static int draw_blocks(conditioner *self, const conditions *given, draw_state *source) {
  const network *net = &self->observed->net;
  scenario *exact = &self->exact;
  if (by_chain(given, net->count)) {
    ensemble_advance(self->walker, source->work, self->observed->chains.used.thin);
    return self->walker->blocks <= given->max_events ? self->walker->blocks : -1;
  }
  if (net->count == 0) return 0;
  if (given->hits) {
    const int failed = scenario_try(exact, source, MAX_BLOCK_TRIES);
    if (failed >= 0) blame_block(&self->fault, net, exact->label, failed);
    return failed < 0 ? exact->blocks : -1;
  }
  for (int t = 0; t < MAX_BLOCK_TRIES && !job_stopped(source->work); t++) {
    scenario_propose(exact, &source->stream);
    if (exact->blocks > given->max_events) return -1;
    if (scenario_try(exact, source, 1) < 0) return exact->blocks;
  }
  blame_block(&self->fault, net, NULL, 0);
  return -1;
}

static void start_from_blocks(conditioner *self, const conditions *given, int blocks,
                              draw_state *source, replicate_group *group) {
  const model *law = source->law;
  const network *net = &self->observed->net;
  replicate *state = group->member;
  double *ceiling = group->scratch;
  replicate_clear(state, law->n_sites, -INFINITY);
  for (int b = 0; b < blocks && !job_stopped(source->work); b++) {
    if (by_chain(given, net->count)) {
      given_extend(net, &self->walker->function[b], chain_anchor(self->walker, b), source,
                   self->space);
    } else {
      scenario_complete(&self->exact, source, b);
    }
    for (int i = 0; i < law->n_sites; i++)
      state->top[i] = max_double(source->values[i], state->top[i]);
  }
  state->cost[COST_EXTREMAL] = blocks;
  for (int i = 0; i < law->n_sites; i++) ceiling[i] = INFINITY;
  for (int j = 0; j < net->count; j++) {
    const int site = net->site[j];
    ceiling[site] = state->top[site] = law->scale.from_arrival(law, site, exp(-net->log_z[j]));
  }
}

static void report(const conditioner *self, const conditions *given, int row, int blocks) {
  const ensemble *chains = &self->observed->chains;
  const int exactly[REPORTS] = {blocks, 0, 0, 0, true};
  const int chained[REPORTS] = {blocks, self->number + 1, chains->used.burn_in, chains->used.thin,
                                chains->agreed};
  const int *told = by_chain(given, self->observed->net.count) ? chained : exactly;
  for (int r = 0; r < REPORTS; r++) given->report[(size_t)r * given->replicates + row] = told[r];
}

static void fill(const algorithm *base, draw_state *source, replicate_group *group) {
  const conditional *method = (const conditional *)base;
  const conditions *given = &method->given;
  conditioner *self = group->workspace;
  read_row(self, method, source, group->first_row, group->starts_block);
  for (int attempt = 1; !job_stopped(source->work); attempt++) {
    const int blocks = draw_blocks(self, given, source);
    if (blocks >= 0) {
      start_from_blocks(self, given, blocks, source, group);
      report(self, given, group->first_row, blocks);
      if (extremal_finish(source, group, given->given, given->max_events)) return;
    }
    if (attempt == MAX_ATTEMPTS) {
      job_refuse(source->work,
                 "`max_events` is too rare a condition to sample: 20,000 replicates in "
                 "a row had more events. Raise it, or use closer sites.");
    }
  }
}

const algorithm *conditional_new(job *work, const model *law, conditions given, rng_seed seed) {
  conditional *self = JOB_NEW(work, 1, conditional);
  *self = (conditional){{.fill = fill, .max_group = 1, .new_workspace = new_workspace},
                        given,
                        NULL,
                        {work, given.name, 0, ""}};
  if (given.rows != 1) return &self->base;
  self->shared = observations_new(work, law, &given, MAX_CHAINS);
  job_run(work, 1, observe_shared, self);
  if (given.replicates > 0 && by_chain(&given, self->shared->net.count)) {
    rng stream = rng_stream(seed, UINT64_MAX); /* which no block has */
    ensemble_settle(&self->shared->chains, work, &self->shared->net, &stream, given.least, true);
  }
  return &self->base;
}
