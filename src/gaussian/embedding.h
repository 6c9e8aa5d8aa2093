/* A stationary field on a torus that has the wanted law on a grid inside it.
 *
 * A power variogram is embedded intrinsically: Stein (2002), J. Comput. Graph. Stat. 11, 587-599. A
 * correlation is wrapped as it is, or cut off beyond the grid: Gneiting et al. (2006), the same
 * journal, 15, 483-501. Ever larger tori are tried until one is valid up to rounding. */
#ifndef MAXSIM_EMBEDDING_H
#define MAXSIM_EMBEDDING_H

#include "gaussian/variogram.h"

typedef struct {
  int size[2];
  double step[2][2]; /* of each axis, in the coordinates of the variogram */
} lattice;

typedef struct {
  int size[2];
  double *amplitude; /* the square roots of the eigenvalues over their number, x fastest */
  double slope;      /* the standard deviation of a random gradient that completes the field */
  double rounding;
} embedding;

double lattice_separation(const lattice *grid, int x, int y);

/* False if no torus of at most `most` cells serves. */
bool embedding_find(job *work, const variogram *gamma, const lattice *grid, double most,
                    embedding *out);

#endif
