#ifndef MAXSIM_R_SITES_H
#define MAXSIM_R_SITES_H

#include <Rinternals.h>

#include "gaussian/sites.h"

/* From a list with a matrix of `coordinates`, or else a square `table`. */
site_set unpack_sites(SEXP geometry);

#endif
