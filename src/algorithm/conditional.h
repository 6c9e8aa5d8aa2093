/* Conditional simulation in two steps: the extremal functions of the observed sites, and the
 * functions that stay below all observations. Dombry, Eyi-Minko and Ribatet (2013); Beranger,
 * Stephenson and Sisson (2021), section 2.2. The first step is exact for a known hitting scenario
 * or few sites (scenario.h), and else comes from Markov chains (ensemble.h). */
#ifndef MAXSIM_CONDITIONAL_H
#define MAXSIM_CONDITIONAL_H

#include "algorithm/algorithm.h"
#include "algorithm/ensemble.h"

/* What is told of each replicate. One that was drawn exactly has no burn-in, and counts as agreed.
 */
enum { REPORT_BLOCKS, REPORT_CHAIN, REPORT_BURN_IN, REPORT_THIN, REPORT_AGREED, REPORTS };

typedef struct {
  int given, rows;         /* only the first `given` sites have observations; one row serves all */
  const double *log_z;     /* given x rows; NaN where unknown */
  const int *hits;         /* likewise, numbered from 1 in each row; or NULL */
  const char *const *name; /* of each of those sites, for refusals */
  int enumerated;          /* the most observations whose partitions are enumerated; 1 or more */
  chain_lengths least;
  double max_events;
  int replicates;
  int *report; /* replicates x REPORTS */
} conditions;

/* If one row serves all, this runs its chains' burn-in. */
const algorithm *conditional_new(job *work, const model *law, conditions given, rng_seed seed);

#endif
