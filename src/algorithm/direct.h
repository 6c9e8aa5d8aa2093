/* Simulation by a model's own exact sampler of the maxima. It records no hits and no costs. */
#ifndef MAXSIM_DIRECT_H
#define MAXSIM_DIRECT_H

#include "algorithm/algorithm.h"

extern const algorithm direct_algorithm;

#endif
