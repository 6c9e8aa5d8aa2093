/* Gaussian fields on cells of a grid, two from each Fourier transform of white noise. */
#ifndef MAXSIM_CIRCULANT_H
#define MAXSIM_CIRCULANT_H

#include "gaussian/embedding.h"
#include "gaussian/field.h"

/* `cell` is each site's place in the grid, x fastest. */
const field *circulant_field(job *work, const variogram *gamma, lattice grid, const int *cell,
                             embedding torus);

#endif
