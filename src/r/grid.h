#ifndef MAXSIM_R_GRID_H
#define MAXSIM_R_GRID_H

#include <Rinternals.h>

#include "gaussian/planner.h"

/* From a geometry with an `embedding`. */
const field *unpack_embedded_field(job *work, SEXP geometry, const variogram *gamma);

/* What each of its stretched fields may take. */
const field_demand *unpack_stretched(job *work, SEXP geometry);

#endif
