#ifndef MAXSIM_R_LATTICE_H
#define MAXSIM_R_LATTICE_H

#include <Rinternals.h>

#include "gaussian/lattice.h"

/* From a geometry with a `lattice`, and the `cell` of each of its n sites. */
const site_grid *unpack_site_grid(job *work, SEXP geometry, int n);

#endif
