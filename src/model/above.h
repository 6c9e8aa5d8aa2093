/* Functions of a Gaussian family that exceed a level at each of some sites, by composition: Ho and
 * Dombry (2019), J. Multivariate Anal. 173, 525-550.
 *
 * They are split by the site at which they come closest to the level. Each part is an orthant of
 * the residuals. A part is chosen by an upper bound on its mass and tried by tilting, so that no
 * probability is estimated, and the cost does not grow as the event gets rarer. */
#ifndef MAXSIM_ABOVE_H
#define MAXSIM_ABOVE_H

#include "model/model.h"

typedef struct above_law above_law;

/* One thread's means to draw from a law of up to `count` sites. */
typedef struct {
  double *x, *residual, *matrix;
  int *site;
} above_scratch;

above_scratch above_scratch_new(job *work, int count);

/* Unless they are all the model's sites, the covariance at these must be regular. `level` has a
 * unit Frechet value for every site of the model. NULL if rounding defeats the tilting. */
const above_law *above_law_new(job *work, const model *law, int count, const int *site,
                               const double *level);

/* Tries for a function whose least ratio to the level over those sites is 1. On success it is in
 * the state's `values`, at all sites and on the unit Frechet scale. */
bool above_try(const above_law *self, above_scratch *scratch, draw_state *source);

#endif
