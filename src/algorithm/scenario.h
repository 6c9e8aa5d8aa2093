/* Exact draws of the extremal functions at a network, by their hitting scenario: a partition of the
 * sites, with a probability in proportion to the product of its blocks' weights. */
#ifndef MAXSIM_SCENARIO_H
#define MAXSIM_SCENARIO_H

#include "model/given.h"

/* One thread's current partition. */
typedef struct {
  differentiator partial;
  const network *net;
  int blocks, *label;    /* labels run from 0 to blocks - 1 */
  double *bound, *total; /* for each subset, when enumerating */
  double *draws;         /* a try for each block */
} scenario;

/* For up to `sites` observations, and for enumerating up to `enumerated`. */
scenario scenario_new(job *work, const model *law, const network *net, int sites, int enumerated);

/* Enumeration draws partitions by upper bounds on the weights. Keeping one only if a try at each of
 * its blocks succeeds corrects that exactly, so no probability needs to be estimated. False if a
 * bound is NaN. */
bool scenario_enumerate(scenario *self);
void scenario_propose(scenario *self, rng *stream);

/* Tries each block up to so many times. Returns the first that fails; -1 if none does. */
int scenario_try(scenario *self, draw_state *source, int tries);

/* After a success, completes a block's function at all sites into the state's `values`. */
void scenario_complete(scenario *self, draw_state *source, int number);

#endif
