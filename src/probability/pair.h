/* Two sites in the Gaussian families. */
#ifndef MAXSIM_PAIR_H
#define MAXSIM_PAIR_H

#include <stdbool.h>

/* Exponent functions. They take the reciprocals x and y of two finite unit Frechet values, and call
 * R's distribution functions, so not from a task. */
double pair_brown_resnick(double gamma, double x, double y);

/* gamma is 1 - rho. */
double pair_extremal_t(double gamma, double df, double x, double y);

/* The log density at two log values, given the increment's standard deviation. It counts the ways
 * with `one` function, with `two`, or both. A short cut through block.h: NaN where it would
 * underflow. */
double pair_brown_resnick_density(double sd, double log_a, double log_b, bool one, bool two);

#endif
