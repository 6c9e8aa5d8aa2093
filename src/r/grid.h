#ifndef MAXSIM_R_GRID_H
#define MAXSIM_R_GRID_H

#include <Rinternals.h>

#include "gaussian/field.h"

/* From a geometry with a `lattice`, each site's `cell` in it, and an `embedding`. */
const field *unpack_circulant(job *work, SEXP geometry, const variogram *gamma);

#endif
