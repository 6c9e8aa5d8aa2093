#ifndef MAXSIM_R_FIELD_H
#define MAXSIM_R_FIELD_H

#include <Rinternals.h>

#include "gaussian/field.h"

/* The field whose factor or embedding the geometry stores; NULL if it has neither. */
const field *unpack_stored_field(job *work, SEXP geometry, const variogram *gamma);

#endif
