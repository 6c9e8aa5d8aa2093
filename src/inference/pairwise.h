/* The weighted pairwise log-likelihood of Padoan, Ribatet and Sisson (2010), J. Amer. Statist.
 * Assoc. 105, 263-277, with its derivatives.
 *
 * A derivative in the parameters is the change to a nearby model. Where that differs in its
 * semivariogram alone, the chain rule gives the change from one more number per pair. */
#ifndef MAXSIM_PAIRWISE_H
#define MAXSIM_PAIRWISE_H

#include "model/pair_density.h"

typedef struct {
  const model *law;
  const struct variogram *other_gamma; /* its own, if that is all that differs; else NULL */
} nearby_model;

typedef struct {
  const model *law;
  maxima_table data;
  int pairs, moves;
  const int *pair;      /* 2 x pairs */
  const double *weight; /* for each pair */
  const nearby_model *nearby;
} pairwise_plan;

typedef struct {
  double *sums;        /* for each row; NaN where the model is singular */
  double *changes;     /* rows x moves */
  double *information; /* moves x moves: the weighted products of every single pair's changes */
  double *slopes;      /* rows x sites: the derivatives in the log values; or NULL */
} pairwise_result;

/* A pair with a missing value is left out, unless there are no other sites. */
void pairwise_log_likelihood(job *work, const pairwise_plan *plan, const pairwise_result *out);

#endif
