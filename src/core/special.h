/* R's special functions, without the macros that would rename ordinary variables. */
#ifndef MAXSIM_SPECIAL_H
#define MAXSIM_SPECIAL_H

#include <math.h>

#include <Rmath.h>

#undef beta
#undef df
#undef sign

#endif
