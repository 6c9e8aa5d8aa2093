/* The chance that one function gives the maxima at two sites, from their exponent function: Dombry,
 * Ribatet and Stoev (2018), J. Amer. Statist. Assoc. 113, 1565-1582. It is Kendall's tau. */
#ifndef MAXSIM_CONCURRENCE_H
#define MAXSIM_CONCURRENCE_H

#include "model/model.h"

/* For `count` pairs of sites, listed one after the other. NaN if the model is not max-stable, or
 * has no formula. */
void concurrence_exact(job *work, const model *law, size_t count, const int *site, double *chance);

#endif
