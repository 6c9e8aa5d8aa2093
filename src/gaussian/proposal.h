/* Draws a function of a Gaussian field lazily, and gives it up where it first exceeds a ceiling.
 *
 * The residuals are drawn at the screen one by one. A survivor is completed by conditioning an
 * unconditional field on them. Only the order in which values are revealed changes, not their law.
 */
#ifndef MAXSIM_PROPOSAL_H
#define MAXSIM_PROPOSAL_H

#include "gaussian/screen.h"

/* What a model draws at the anchor k. With x = slope (residual_i - drift gamma_ik), the function
 * at site i is level + x; or, if power > 0, level + power log(1 + x), cut off at -Inf. */
typedef struct {
  double level, slope, drift, power;
} anchor_draw;

typedef struct {
  const screen_set *screens; /* NULL: every proposal is drawn at all sites */
  field_pool pool;
} proposer;

/* Writes the function to `values` and returns true, if it stays below `ceiling` at the first
 * `visited` sites. These are none, or those before the anchor. */
bool gaussian_propose(proposer *self, rng *stream, int anchor, const anchor_draw *draw,
                      const double *ceiling, int visited, double *values);

#endif
