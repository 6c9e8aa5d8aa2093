#include "algorithm/running_maximum.h"

#include "core/numeric.h"
#include "kernel/kernels.h"

running_maximum running_start(replicate *state, int n, double empty) {
  replicate_clear(state, n, empty);
  return (running_maximum){n, 0, empty, state};
}

void running_add(running_maximum *self, const double *values) {
  double *top = self->state->top;
  int *hit = self->state->hit;
  if (!kernels->exceeds(self->n, values, top)) return;
  self->state->cost[COST_LAST_STEP] = self->state->cost[COST_PROPOSALS];
  for (int i = 0; hit && i < self->n; i++)
    hit[i] = values[i] > top[i] ? self->contributors : hit[i];
  self->contributors++;
  kernels->raise(self->n, 1, &values, (const double[]){1}, top);
  self->lowest = span_of(self->n, top).smallest;
}

void running_finish(running_maximum *self, int *scratch) {
  int *hit = self->state->hit, distinct = 0;
  for (int i = 0; hit && i < self->n; i++) {
    int label = distinct - 1;
    while (label >= 0 && scratch[label] != hit[i]) label--;
    if (label < 0) scratch[label = distinct++] = hit[i];
    hit[i] = label;
  }
  self->state->cost[COST_EXTREMAL] = distinct;
}
