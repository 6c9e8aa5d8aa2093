/* Conditional simulation in three steps: the partition of the observed sites, a function for each
 * block, and the functions that stay below all observations. Dombry, Eyi-Minko and Ribatet (2013);
 * Beranger, Stephenson and Sisson (2021), section 2.2. */
#ifndef MAXSIM_CONDITIONAL_H
#define MAXSIM_CONDITIONAL_H

#include "algorithm/algorithm.h"

typedef struct {
  int given, rows;     /* only the first `given` sites have observations; one row serves all */
  const double *log_z; /* given x rows; NaN where unknown */
  const int *hits;     /* likewise, numbered from 1 in each row; or NULL */
  int enumerated;      /* the most observations for which partitions are enumerated */
  int burn_in, thin;   /* in sweeps of the Gibbs sampler, which serves beyond that */
  double max_events;
} conditions;

/* A replicate's COST_LAST_STEP is the number of blocks in its partition. */
const algorithm *conditional_new(job *work, conditions given);

#endif
