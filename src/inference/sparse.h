/* Sums over the pairs of sites at which an event is not 0. */
#ifndef MAXSIM_SPARSE_H
#define MAXSIM_SPARSE_H

#include "core/job.h"

/* Values with their sites and their events. Those of one event lie together. */
typedef struct {
  int count;
  const int *site, *event;
  const double *value;
} sparse_events;

/* At each of those places, the product of an n x n symmetric table with its event. */
void sparse_products(job *work, const sparse_events *x, int n, const double *table, double *out);

#endif
