/* The error of an approximate method, against the exact sample on the same Poisson points:
 * Oesting and Strokorb (2022), Appendix B.
 *
 * The extremal functions are drawn first, by the screened engine, and given their times. The other
 * functions are a Poisson process below their maximum. Merged in order of time, the two are what
 * threshold stopping would have seen. */
#ifndef MAXSIM_ASSESSMENT_H
#define MAXSIM_ASSESSMENT_H

#include "algorithm/extremal.h"
#include "algorithm/threshold.h"

/* For each replicate. The errors are the largest over the sites, on the unit Frechet scale. */
enum { FOUND_MISSING, FOUND_ABSOLUTE, FOUND_RELATIVE, FOUND_COST, FOUND_CRITICAL, FINDINGS };

typedef struct {
  const model *law;
  extremal_plan extremal;    /* the method itself, unless there is a rule */
  const stopping_rule *rule; /* or NULL */
  /* If set, the method runs until it is right, and FOUND_CRITICAL is the least steps, threshold or
   * points at which it would have been. If that takes too long, it is minus a lower bound. */
  bool calibrating;
  rng_seed seed;
  int replicates, blocks;
} assessment_plan;

/* Fills a replicates x FINDINGS matrix. */
void assess(job *work, const assessment_plan *plan, double *findings);

#endif
