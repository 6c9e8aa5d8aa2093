/* Log-likelihoods as sums over tuples of sites: Beranger, Stephenson and Sisson (2021), equations 7
 * and 8. The full likelihood has one tuple. */
#ifndef MAXSIM_COMPOSITE_H
#define MAXSIM_COMPOSITE_H

#include "inference/tuple_density.h"

typedef struct {
  const model *law;
  maxima_table data;
  int tuples, size;
  const int *tuple;   /* size x tuples */
  bool with_exponent; /* or else the caller subtracts the exponent function */
  point_budget wanted;
  rng_seed seed;
  int *plans; /* `plan_length` numbers for each row and tuple, see orthant.h; or NULL */
  size_t plan_length;
} composite_plan;

/* One sum for each row. A tuple of all sites loses the missing ones; any other that has one is left
 * out. Returns the variance of the Monte Carlo error in their total. */
double composite_log_likelihood(job *work, const composite_plan *plan, double *sums);

#endif
