/* Threshold stopping: Oesting and Strokorb (2022), Algorithm 1. It takes functions in order of
 * time, until a spectral function as large as the threshold could no longer raise the lowest site.
 * That is exact if none is larger. With a count of points instead, it is plain truncation. */
#ifndef MAXSIM_THRESHOLD_H
#define MAXSIM_THRESHOLD_H

#include "algorithm/representation.h"
#include "algorithm/running_maximum.h"

typedef struct {
  const representation *functions;
  double threshold; /* Inf to stop by count alone */
  double points;    /* Inf to stop by threshold alone */
} stopping_rule;

/* Whether to stop before the function with this time. Refuses a run that cannot end. */
bool stopping_applies(const stopping_rule *rule, job *work, const running_maximum *so_far,
                      double time);

/* The value below all others on the scale of the rule's functions. */
double stopping_empty(const stopping_rule *rule);

/* Turns n values on that scale into arrivals, in place. */
void stopping_to_arrivals(const stopping_rule *rule, const model *law, double *values);

const algorithm *threshold_new(job *work, stopping_rule rule);

#endif
