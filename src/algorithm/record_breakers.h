/* Exact simulation of Brown-Resnick fields by record breakers, after Liu, Blanchet, Dieker and
 * Mikosch (2019), Bernoulli 25, 2949-2981.
 *
 * A spectral function V at time t breaks a record if log V exceeds offset + growth log t somewhere.
 * With the bar set by time rather than by count, the breakers are a finite Poisson process, which
 * is drawn first. All other functions are bounded, so threshold stopping is exact for them. */
#ifndef MAXSIM_RECORD_BREAKERS_H
#define MAXSIM_RECORD_BREAKERS_H

#include "algorithm/algorithm.h"
#include "algorithm/centred.h"

/* For 0 < growth < 1. */
const algorithm *record_breakers_new(job *work, const centred_functions *functions, double growth,
                                     double offset);

#endif
