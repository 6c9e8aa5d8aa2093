/* Simulation by extremal functions: Dombry, Engelke and Oesting (2016), Algorithm 2 and section 6.
 */
#ifndef MAXSIM_EXTREMAL_H
#define MAXSIM_EXTREMAL_H

#include "algorithm/algorithm.h"

typedef struct {
  int steps;     /* it is exact at the sites of this many visits */
  bool screen;   /* or else every proposal is drawn whole */
  bool adaptive; /* always visits the lowest site next; the model must take any order */
  bool in_full;  /* evaluates each function even where it cannot matter: the tests' reference */
} extremal_plan;

/* Follows a replicate as it is drawn. */
typedef struct observer {
  void (*before_visit)(struct observer *self, int step, const replicate *state);
  /* Gets each accepted function whole, after it has entered the maximum, and may change it. */
  void (*accepted)(struct observer *self, draw_state *source, const proposal *request);
} observer;

const algorithm *extremal_new(job *work, extremal_plan plan);

/* Finishes a group of one, whose ceilings are in its `scratch`. Those that are finite lie among the
 * first `given` sites, and count as visited. Gives up, with false, at more than `most` functions.
 */
bool extremal_finish(draw_state *source, replicate_group *group, int given, double most);

#endif
