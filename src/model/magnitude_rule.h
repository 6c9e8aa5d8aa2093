/* A trapezoidal rule over the magnitudes of a max-id model, for all values in a range.
 *
 * The integrands are analytic humps, so each halving of the step doubles the correct digits. A
 * location mixture has a cusp at 0, towards which the nodes crowd double exponentially. */
#ifndef MAXSIM_MAGNITUDE_RULE_H
#define MAXSIM_MAGNITUDE_RULE_H

#include "core/numeric.h"
#include "model/magnitude.h"

/* The coarsest rule takes every so many nodes; each finer one halves the stride. */
#define RULE_STRIDE 32

/* The weights are for a stride of 1. */
typedef struct {
  double magnitude, shrink; /* the second is exp(-magnitude) in a scale mixture */
  double intensity;         /* the weight under the mean measure of the magnitudes */
  double time;              /* the weight under its tail, for integration by parts */
} rule_node;

typedef struct {
  int last; /* a multiple of RULE_STRIDE; 0 if the values lie too far apart for one rule */
  const rule_node *node;
} magnitude_rule;

/* `log_arrival` is that of the largest of the `values`. */
magnitude_rule magnitude_rule_new(job *work, const magnitude_law *law, span values,
                                  double log_arrival);

#endif
