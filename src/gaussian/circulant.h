/* Gaussian fields on a flat grid, two from each Fourier transform of white noise.
 *
 * The spectrum holds the square roots of the eigenvalues over their number, x fastest. */
#ifndef MAXSIM_CIRCULANT_H
#define MAXSIM_CIRCULANT_H

#include "gaussian/embedding.h"

extern const embedding_kind circulant_kind;

#endif
