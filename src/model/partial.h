/* Partial derivatives of a model's exponent function. */
#ifndef MAXSIM_PARTIAL_H
#define MAXSIM_PARTIAL_H

#include "model/model.h"
#include "probability/orthant.h"

/* One thread's means to evaluate them, at up to `count` sites. */
typedef struct {
  const model *law;
  block_law block;
  integrator integral;
  block_request request;
  int *site;
  double *log_z;
} differentiator;

/* Refuses a model that has none. */
differentiator differentiator_new(job *work, const model *law, int count, point_budget wanted);

/* Sets the request to these sites, with those whose `label` is `chosen` as the block. */
void differentiator_select(differentiator *self, int count, const int *site, const double *log_z,
                           const int *label, int chosen);

/* The log of minus the derivative in the block. NaN if the model is singular there. */
double differentiator_log_partial(differentiator *self);

#endif
