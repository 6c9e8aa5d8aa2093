/* Chains from starts far apart, which are lengthened until they agree.
 *
 * They are compared in their number of blocks, and in whether each site shares its block with a
 * neighbour. The same traces tell how many sweeps make a state nearly independent of the last. */
#ifndef MAXSIM_ENSEMBLE_H
#define MAXSIM_ENSEMBLE_H

#include "algorithm/chain.h"

#define MAX_CHAINS 4

/* The most that may be asked for, so that its doublings fit an int. */
#define MAX_BURN_IN 4000000

/* In sweeps of each chain. */
typedef struct {
  int burn_in, thin;
} chain_lengths;

typedef struct {
  int chains;
  chain *member[MAX_CHAINS];
  chain_lengths used;
  bool agreed;
  /* Scratch. */
  int *neighbour;
  double *reach, *sums;
} ensemble;

/* With room for `sites` observations. */
ensemble ensemble_new(job *work, int chains, int sites);

/* Runs the chains for at least these lengths. Outside a task it may be `shared` among threads, and
 * then reports its progress. */
void ensemble_settle(ensemble *self, job *work, const network *net, rng *stream,
                     chain_lengths least, bool shared);

/* So many sweeps, each with all the kinds of move. */
void ensemble_advance(chain *member, job *work, int sweeps);

#endif
