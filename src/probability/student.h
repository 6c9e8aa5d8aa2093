/* Student probabilities on the log scale. Unlike R's, they never warn, so a task may call them. */
#ifndef MAXSIM_STUDENT_H
#define MAXSIM_STUDENT_H

#include "core/quadrature.h"

/* log of E[max(W, 0)^df] for a standard normal W. */
double log_half_moment(double df);

/* log P(X <= slope r + shift), for a standard normal X and an independent chi variable r with
 * `df` > 1 degrees of freedom: a Student probability, non-central unless `shift` is 0. */
double log_below_chi(double slope, double shift, double df);

/* log E[f(r)], for an f whose product with the density of r is unimodal. */
double log_chi_mean(integrand f, double df);

#endif
