/* Two sites in the Gaussian families. */
#ifndef MAXSIM_PAIR_H
#define MAXSIM_PAIR_H

/* Exponent functions. They take the reciprocals x and y of two finite unit Frechet values, and call
 * R's distribution functions, so not from a task. */
double pair_brown_resnick(double gamma, double x, double y);

/* gamma is 1 - rho. */
double pair_extremal_t(double gamma, double df, double x, double y);

#endif
