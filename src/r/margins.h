#ifndef MAXSIM_R_MARGINS_H
#define MAXSIM_R_MARGINS_H

#include <Rinternals.h>

#include "algorithm/margins.h"

margins unpack_margins(SEXP list, int rows, int columns);

#endif
