#include "algorithm/minimum.h"

#include "algorithm/spectral.h"
#include "core/numeric.h"

/* Beyond these, plain rejection is refused. */
#define LOWEST_RATE 1e-6
#define MOST_VALUES 1e11

/* The set-up grows as the fourth power of the number of key sites, and its memory as the third. */
#define MOST_KEYS 256
#define PILOT_DRAWS 128
#define PILOT_TRIES 8192

/* Costs are rough nanoseconds. Composition is not begun if it would take longer than this. */
#define MOST_COST 4e12

static double set_up_cost(double keys) {
  return keys * keys * (2e4 + 2 * keys * keys);
}

static double tilting_cost(double keys) {
  return keys * (60 + 0.25 * keys);
}

static double completion_cost(double keys, double n) {
  return keys == n ? 30 * n : n * (30 + keys + min_double(n, 1000) / 20) + keys * keys * keys / 10;
}

static bool try_at_keys(const minimum_plan *plan, above_scratch *scratch, draw_state *source) {
  if (plan->law) return above_try(plan->law, scratch, source);
  draw_anchored(source, plan->anchor);
  multiply(source->law->n_sites, plan->level[plan->anchor], source->values);
  return true;
}

static int lowest_site(int n, const double *values, const double *level) {
  int lowest = 0;
  for (int i = 1; i < n; i++) {
    if (values[i] * level[lowest] < values[lowest] * level[i]) lowest = i;
  }
  return lowest;
}

bool try_min_normalised(const minimum_plan *plan, above_scratch *scratch, draw_state *source,
                        tally *so_far) {
  const int n = source->law->n_sites;
  if (!try_at_keys(plan, scratch, source)) return false;
  const int site = lowest_site(n, source->values, plan->level);
  const double lowest = source->values[site] / plan->level[site];
  so_far->chances += lowest;
  if (++so_far->tries % (n > 256 || plan->law ? 4096 : 65536) == 0) {
    const double rate = so_far->chances / (double)so_far->tries;
    if (rate < LOWEST_RATE || (double)plan->replicates * n > rate * MOST_VALUES) {
      job_refuse(source->work,
                 "`risk = \"min\"` has an acceptance rate too low to finish: under this model, all "
                 "sites are rarely extreme together. Use fewer or closer sites, or another risk.");
    }
  }
  if (!(rng_uniform(&source->stream) < lowest)) return false;
  multiply(n, 1 / lowest, source->values);
  return true;
}

typedef struct {
  job *work;
  minimum_plan plan;
  draw_state *source;
  above_scratch scratch;
  rng_seed seed;
  int drawn, culprit[PILOT_DRAWS]; /* the site at which each draw was lowest */
  double cost;                     /* of all the replicates */
} pilot;

static void run_pilot(void *data, int task, int thread) {
  (void)task, (void)thread;
  pilot *self = data;
  const minimum_plan *plan = &self->plan;
  const int n = self->source->law->n_sites;
  draw_state_start(self->source, self->seed, INT_MAX);
  draw_state_expect(self->source, 0, PILOT_DRAWS, PILOT_DRAWS);
  double chances = 0;
  int tries = 0;
  for (self->drawn = 0; self->drawn < PILOT_DRAWS && tries < PILOT_TRIES; tries++) {
    if (job_stopped(self->work)) return;
    if (!try_at_keys(plan, &self->scratch, self->source)) continue;
    const int site = lowest_site(n, self->source->values, plan->level);
    chances += self->source->values[site] / plan->level[site];
    self->culprit[self->drawn++] = site;
  }
  self->cost = plan->replicates / chances *
               (tries * tilting_cost(plan->keys) + self->drawn * completion_cost(plan->keys, n));
}

/* Sites whose residuals, given the first of them, have a regular covariance. */
typedef struct {
  const variogram *gamma;
  int count, *site;
  double *factor; /* its Cholesky factor, by rows */
} key_set;

/* A site that the others all but determine is left out, as is one that is there already. */
static void offer_key(key_set *self, int site) {
  const variogram *gamma = self->gamma;
  const double own = variogram_at(gamma, site, self->site[0]);
  const int last = self->count - 1;
  double *row = self->factor + last * MOST_KEYS;
  for (int j = 0; j < last; j++) {
    const int other = self->site[j + 1];
    const double *earlier = self->factor + j * MOST_KEYS;
    const double covariance =
        residual_covariance(gamma->sill, own, variogram_at(gamma, other, self->site[0]),
                            variogram_at(gamma, site, other));
    row[j] = (covariance - dot(j, row, earlier)) / earlier[j];
  }
  const double variance = residual_covariance(gamma->sill, own, own, 0);
  const double left = variance - dot(last, row, row);
  if (!(left > 1e-6 * variance)) return;
  row[last] = sqrt(left);
  self->site[self->count++] = site;
}

/* False if no site could be added. */
static bool grow_keys(key_set *self, const pilot *last, int wanted) {
  const int n = self->gamma->sites.n, before = self->count;
  if (wanted == n) {
    self->site = JOB_NEW(last->work, n, int);
    for (self->count = 0; self->count < n; self->count++) self->site[self->count] = self->count;
  }
  for (int i = 0; i < last->drawn + n && self->count < wanted; i++) {
    if (i % 64 == 63) job_check(last->work);
    offer_key(self, i < last->drawn ? last->culprit[i] : i - last->drawn);
  }
  return self->count > before;
}

static minimum_plan cheapest_plan(job *work, const model *law, minimum_plan plain, rng_seed seed) {
  const int n = law->n_sites, most = min_int(n, MOST_KEYS);
  pilot trial = {.work = work,
                 .plan = plain,
                 .source = draw_states_new(law, work, 1)[0],
                 .scratch = above_scratch_new(work, most),
                 .seed = seed};
  key_set keys = {law->functions->gamma, 1, JOB_NEW(work, most, int),
                  JOB_NEW(work, most * MOST_KEYS, double)};
  job_run(work, 1, run_pilot, &trial);
  /* A field of low rank allows few keys, so none is spent on the anchor. */
  keys.site[0] = trial.culprit[0];
  minimum_plan best = plain;
  double least = trial.cost;
  for (int wanted = 4; keys.count < most; wanted *= 2) {
    if (3 * wanted > 2 * most) wanted = most;
    if (least < set_up_cost(wanted) || !grow_keys(&keys, &trial, wanted)) break;
    trial.plan.keys = keys.count;
    trial.plan.law = above_law_new(work, law, keys.count, keys.site, plain.level);
    if (!trial.plan.law) continue;
    job_run(work, 1, run_pilot, &trial);
    if (trial.cost < min_double(least, MOST_COST)) {
      best = trial.plan;
      least = trial.cost;
    }
  }
  return best;
}

minimum_plan minimum_plan_new(job *work, const model *law, const double *level, int replicates,
                              rng_seed seed) {
  minimum_plan plain = {level, replicates, 0, 1, NULL};
  for (int i = 1; i < law->n_sites; i++) {
    if (level[i] > level[plain.anchor]) plain.anchor = i;
  }
  return law->functions && replicates > 0 ? cheapest_plan(work, law, plain, seed) : plain;
}
