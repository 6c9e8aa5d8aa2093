/* The field at sites on a grid, from an embedding of either kind. */
#ifndef MAXSIM_GRIDDED_H
#define MAXSIM_GRIDDED_H

#include "gaussian/embedding.h"
#include "gaussian/field.h"

typedef struct {
  const embedding_kind *kind;
  site_grid sites; /* as the source sees them */
  embedding torus;
} grid_source;

/* A latent variable as a weighted sum of the field at cells or points, plus noise of its own. */
typedef struct {
  int count;
  const int *cell;
  const double *weight;
  double sd;
} knot_sum;

/* It draws an even number of fields at a time. The variogram needs its lags for kriging. */
const field *gridded_field(job *work, const variogram *gamma, const grid_source *source,
                           knot_sum latent);

#endif
