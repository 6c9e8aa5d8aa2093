#ifndef MAXSIM_R_VARIOGRAM_H
#define MAXSIM_R_VARIOGRAM_H

#include <Rinternals.h>

#include "gaussian/variogram.h"

variogram *unpack_variogram(job *work, SEXP geometry, SEXP callbacks);

/* Without the table by lag that sites on a grid otherwise get. */
variogram *unpack_bare_variogram(job *work, SEXP geometry, SEXP callbacks);

#endif
