/* Exchangeable laws on the simplex, drawn one coordinate at a time by breaking a stick. */
#ifndef MAXSIM_SIMPLEX_H
#define MAXSIM_SIMPLEX_H

#include "random/rng.h"

/* A beta variable, and 1 minus it. The second shape may be 0. */
typedef struct {
  double first, second;
} two_shares;

two_shares rng_beta(rng *stream, double first_shape, double second_shape);

/* Densities in proportion to the product of x_i^(beta - 1), and to exp(beta min x_i). */
typedef enum { SIMPLEX_DIRICHLET, SIMPLEX_EXPONENTIAL } simplex_kind;

typedef struct {
  simplex_kind kind;
  int size;
  double beta;
} simplex_law;

/* The coordinates still to come. Each is `floor` plus a Dirichlet part of `left`, except that the
 * one after `until_lowest` others has no part. */
typedef struct {
  double floor, left, shape;
  int parts, until_lowest;
} stick;

stick stick_new(rng *stream, simplex_law law);

/* Under the law weighted by its first coordinate, which goes to `first`. */
stick stick_weighted(rng *stream, simplex_law law, double *first);

double stick_next(rng *stream, stick *self);

#endif
