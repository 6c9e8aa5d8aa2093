/* Evaluates a kernel at every lag of a grid. */
#ifndef MAXSIM_LAGS_FILL_H
#define MAXSIM_LAGS_FILL_H

#include "gaussian/variogram.h"

/* The table then serves the variogram. */
void lags_fill(job *work, variogram *gamma, const lag_table *self);

#endif
