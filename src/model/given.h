/* Functions of a Gaussian family that meet given values at a block of sites, and stay below those
 * at the other given sites: Dombry, Eyi-Minko and Ribatet (2013), Biometrika 100, 111-124. */
#ifndef MAXSIM_GIVEN_H
#define MAXSIM_GIVEN_H

#include "gaussian/proposal.h"
#include "model/partial.h"
#include "probability/network.h"

/* The functions below work on the block that the differentiator has selected. */

/* Prepares the tries, and returns the log of an upper bound on minus the partial derivative. The
 * chance that a try succeeds is the derivative over that bound. NaN if the model is singular. */
double given_prepare(differentiator *self);

/* One try at the function at the given sites. `draw` has room for their number plus 2. */
bool given_try(differentiator *self, rng *stream, double *draw);

/* Completes a successful try, which it uses up, at all sites into the state's `values`. */
void given_complete(differentiator *self, draw_state *source, double *draw);

/* The same for a function that is known at a network, where it hits `anchor`. `space` has room for
 * all the network's variables, and in its scratch for twice as many. */
void given_extend(const network *net, const event *function, int anchor, draw_state *source,
                  known_residuals space);

#endif
