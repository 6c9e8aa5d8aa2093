/* Probabilities for two standard normals with correlation 1 - gamma, however far out. */
#ifndef MAXSIM_BIVARIATE_H
#define MAXSIM_BIVARIATE_H

/* log P(X > a or Y > b) */
double log_either_above(double a, double b, double gamma);

/* log P(X <= a r and Y <= b r), for a chi variable r with `df` > 1; or for r = 1, if `df` is 0. */
double log_both_below(double a, double b, double gamma, double df);

#endif
