/* Normal and Student probabilities in any dimension, on the log scale: by quadrature in one and two
 * dimensions, and else by randomised quasi-Monte Carlo. */
#ifndef MAXSIM_ORTHANT_H
#define MAXSIM_ORTHANT_H

#include "probability/tilting.h"
#include "random/quasi.h"

/* Points double from `least` until the log probability's standard error meets the tolerance. */
typedef struct {
  int least, most;
  double tolerance;
} point_budget;

/* One thread's means to integrate. */
typedef struct {
  job *work;
  point_budget wanted;
  rng stream; /* of which each probability takes the same amount */
  /* If set, each probability by simulation takes the next dim + 1 numbers for its points and its
   * order. They are written if they are 0, and else followed, which makes the result a smooth
   * function of the event. */
  int *plan;
  double variance; /* of the last log probability by simulation */
  tilting tilted;
  quasi points;
  double *x, **batch; /* scratch, and its part for each variable */
} integrator;

integrator integrator_new(job *work, int dim, point_budget wanted);

double orthant_log_probability(integrator *self, const orthant *event);

#endif
