#include "algorithm/scenario.h"

#include <string.h>

#include "core/numeric.h"
#include "probability/partitions.h"

#define CACHE_SLOTS (1 << 16)

scenario scenario_new(job *work, const model *law, int sites, int enumerated) {
  const size_t subsets = (size_t)1 << enumerated, slots = sites > enumerated ? CACHE_SLOTS : 0;
  const scenario self = {.partial =
                             differentiator_new(work, law, sites, (point_budget){32, 256, 0.02}),
                         .site = JOB_NEW(work, sites, int),
                         .log_z = JOB_NEW(work, sites, double),
                         .label = JOB_NEW(work, sites, int),
                         .flag = JOB_NEW(work, sites, int),
                         .bound = JOB_NEW(work, subsets, double),
                         .total = JOB_NEW(work, subsets, double),
                         .site_key = JOB_NEW(work, sites, uint64_t),
                         .block_key = JOB_NEW(work, sites + 1, uint64_t),
                         .chance = JOB_NEW(work, sites + 1, double),
                         .cache = JOB_NEW(work, slots, cached_weight)};
  memset(self.cache, 0, slots * sizeof(cached_weight));
  return self;
}

void scenario_refuse_singular(scenario *self) {
  job_refuse(self->partial.integral.work,
             "The model cannot be conditioned on these `values`: its covariance at their sites is "
             "singular, or they are too far out of line with it. Lower `smooth`, or add a nugget.");
}

void scenario_select(scenario *self, int block) {
  differentiator_select(&self->partial, self->count, self->site, self->log_z, self->label, block);
}

void scenario_enumerate(scenario *self) {
  for (unsigned set = 1; set < 1U << self->count; set++) {
    for (int i = 0; i < self->count; i++) self->label[i] = set >> i & 1;
    scenario_select(self, 1);
    self->bound[set] = given_prepare(&self->partial);
    if (isnan(self->bound[set])) scenario_refuse_singular(self);
    if (job_stopped_by(self->partial.integral.work, set)) return;
  }
  partition_totals(self->count, self->bound, self->total);
}

void scenario_propose(scenario *self, rng *stream) {
  self->blocks = 0;
  for (unsigned left = (1U << self->count) - 1; left > 0; self->blocks++) {
    const unsigned set = partition_first_block(left, self->bound, self->total, rng_uniform(stream));
    for (int i = 0; i < self->count; i++) {
      if (set >> i & 1) self->label[i] = self->blocks;
    }
    left ^= set;
  }
}

/* A set's key is the exclusive or of its sites' keys, which hash all the observations. A weight is
 * integrated on a stream of its own key, so it is the same whether or not it was cached. */
void scenario_start_chain(scenario *self) {
  rng_seed seed = {{0, 0}};
  for (int i = 0; i < self->count; i++) {
    memcpy(&seed.half[1], &self->log_z[i], sizeof(double));
    seed.half[0] = rng_stream(seed, self->site[i]).word[0];
  }
  self->blocks = 1;
  self->block_key[0] = 0;
  for (int i = 0; i < self->count; i++) {
    self->label[i] = 0;
    self->block_key[0] ^= self->site_key[i] = rng_stream(seed, i).word[0];
  }
}

/* Of the block, with `extra` added to it unless that is negative. */
static double log_weight(scenario *self, int block, int extra) {
  const uint64_t key = self->block_key[block] ^ (extra < 0 ? 0 : self->site_key[extra]);
  cached_weight *slot = &self->cache[key % CACHE_SLOTS];
  if (key == 0) return 0;
  if (slot->key != key) {
    for (int i = 0; i < self->count; i++) self->flag[i] = self->label[i] == block || i == extra;
    differentiator_select(&self->partial, self->count, self->site, self->log_z, self->flag, 1);
    self->partial.integral.stream = rng_stream((rng_seed){{key, 0}}, 0);
    *slot = (cached_weight){key, max_double(-1e100, differentiator_log_partial(&self->partial))};
    if (isnan(slot->weight)) scenario_refuse_singular(self);
  }
  return slot->weight;
}

static void take_out(scenario *self, int site) {
  const int block = self->label[site];
  self->label[site] = -1;
  self->block_key[block] ^= self->site_key[site];
  if (self->block_key[block] != 0) return;
  const int last = --self->blocks;
  self->block_key[block] = self->block_key[last];
  for (int i = 0; i < self->count; i++) {
    if (self->label[i] == last) self->label[i] = block;
  }
}

void scenario_sweep(scenario *self, rng *stream) {
  for (int i = 0; i < self->count && !job_stopped(self->partial.integral.work); i++) {
    take_out(self, i);
    const int choices = self->blocks + 1;
    double *chance = self->chance, total = 0;
    self->block_key[self->blocks] = 0;
    for (int b = 0; b < choices; b++) {
      chance[b] = log_weight(self, b, i);
      chance[b] -= log_weight(self, b, -1);
    }
    const double most = span_of(choices, chance).largest;
    for (int b = 0; b < choices; b++) chance[b] = total += exp(chance[b] - most);
    const int block = self->label[i] =
        count_below(choices - 1, chance, rng_uniform(stream) * total);
    self->block_key[block] ^= self->site_key[i];
    self->blocks += block == self->blocks;
  }
}
