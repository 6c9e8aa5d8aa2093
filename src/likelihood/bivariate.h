#ifndef MAXSIM_BIVARIATE_H
#define MAXSIM_BIVARIATE_H

/* log P(X > a or Y > b) for standard normals with correlation 1 - gamma, however far out. */
double log_either_above(double a, double b, double gamma);

#endif
