/* The maximum of whole functions that come one after another, with its lowest value. */
#ifndef MAXSIM_RUNNING_MAXIMUM_H
#define MAXSIM_RUNNING_MAXIMUM_H

#include "algorithm/algorithm.h"

typedef struct {
  int n, contributors;
  double lowest;
  replicate *state;
} running_maximum;

/* `empty` is the value below all others, on the scale in use. */
running_maximum running_start(replicate *state, int n, double empty);

void running_add(running_maximum *self, const double *values);

/* Numbers the hits as the driver expects, and counts the functions left in the maximum.
 * `scratch` holds n numbers. */
void running_finish(running_maximum *self, int *scratch);

#endif
