/* Redraws a function below its bounds, given its hits, by exact Hamiltonian motion in the truncated
 * normal: Pakman and Paninski (2014), J. Comput. Graph. Stat. 23, 518-542.
 *
 * The scale of max(W, 0)^df moves with it. That is a chi variable, which is a normal one between
 * two more walls once the rest of its density has been sliced. */
#ifndef MAXSIM_BILLIARD_H
#define MAXSIM_BILLIARD_H

#include "probability/sketch.h"

typedef struct {
  double *position, *velocity; /* as deviations from the means */
  double *room, *slope;        /* wall i is at room + slope times the deviation of the scale */
  double *covariances;
} billiard;

/* With room for `sites` observations. */
billiard billiard_new(job *work, int sites);

/* Moves the function whose hits `given` holds, and uses that up. */
void billiard_move(billiard *self, sketch *given, rng *stream, event *moved);

#endif
