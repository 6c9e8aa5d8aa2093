/* Random-walk Metropolis-Hastings in one dimension. Its end point only approaches the target. */
#ifndef MAXSIM_METROPOLIS_H
#define MAXSIM_METROPOLIS_H

#include "core/quadrature.h"
#include "random/rng.h"

double metropolis_walk(integrand density, rng *stream, double start, double sd, int iterations);

#endif
