/* The hitting scenario of observed maxima: a partition of their sites, with a probability in
 * proportion to the product of its blocks' weights. */
#ifndef MAXSIM_SCENARIO_H
#define MAXSIM_SCENARIO_H

#include "model/given.h"

typedef struct {
  uint64_t key;
  double weight;
} cached_weight;

/* One thread's observations, and their current partition. */
typedef struct {
  differentiator partial;
  int count, *site;
  double *log_z;
  int blocks, *label; /* labels run from 0 to blocks - 1 */
  int *flag;
  double *bound, *total; /* for each subset, when enumerating */
  uint64_t *site_key, *block_key;
  double *chance;
  cached_weight *cache;
} scenario;

/* For up to `sites` observations, and for enumerating up to `enumerated`. */
scenario scenario_new(job *work, const model *law, int sites, int enumerated);

/* Selects a block of the current partition in `partial`. */
void scenario_select(scenario *self, int block);

/* Enumeration draws partitions by upper bounds on the weights. Keeping one only if a try at each of
 * its blocks succeeds corrects that exactly, so no probability needs to be estimated. */
void scenario_enumerate(scenario *self);
void scenario_propose(scenario *self, rng *stream);

/* The Gibbs sampler starts from a single block. A sweep moves every site once. */
void scenario_start_chain(scenario *self);
void scenario_sweep(scenario *self, rng *stream);

/* Stops the job, for a weight or a bound that is NaN. */
void scenario_refuse_singular(scenario *self);

#endif
