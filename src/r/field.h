#ifndef MAXSIM_R_FIELD_H
#define MAXSIM_R_FIELD_H

#include <Rinternals.h>

#include "gaussian/field.h"

variogram *unpack_variogram(job *work, SEXP geometry, SEXP callbacks);

/* The field that a geometry describes. What it does not store is computed for this job alone. */
const field *unpack_field(job *work, SEXP geometry, variogram *gamma);

#endif
