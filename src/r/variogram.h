#ifndef MAXSIM_R_VARIOGRAM_H
#define MAXSIM_R_VARIOGRAM_H

#include <Rinternals.h>

#include "gaussian/variogram.h"

variogram *unpack_variogram(job *work, SEXP geometry, SEXP callbacks);

#endif
