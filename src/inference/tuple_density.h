/* The density of the maxima at any few sites, from the derivatives of the exponent function:
 * Stephenson and Tawn (2005), Biometrika 92, 213-227. */
#ifndef MAXSIM_TUPLE_DENSITY_H
#define MAXSIM_TUPLE_DENSITY_H

#include "model/pair_density.h"
#include "model/partial.h"

/* One thread's current tuple. */
typedef struct {
  differentiator partial;
  bool with_hits;
  int count, *site, *hit, *label;
  double *log_z, *inverse;
  double *single; /* the log derivative in each site alone, once known */
  double *single_variance;
  double *weight, *total; /* for each subset; the variances follow the weights */
  double variance;        /* of the Monte Carlo error in the last density */
} tuple_density;

/* With room for `size` sites. */
tuple_density *tuple_density_new(job *work, const model *law, int size, bool with_hits,
                                 point_budget wanted);

/* Takes those of the sites that have a value in this row, and returns their number. */
int tuple_density_read(tuple_density *self, const maxima_table *data, int row, int size,
                       const int *site);

/* The log density, with or without its term -V. NaN if the model is singular there. */
double tuple_log_density(tuple_density *self, bool with_exponent);

#endif
