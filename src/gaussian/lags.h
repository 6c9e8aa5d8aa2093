/* The semivariogram between sites on a grid, from a table by lag.
 *
 * The table has a run over the lags in x for each lag in y and each class of layers. A site beside
 * the grid has a column of its own. */
#ifndef MAXSIM_LAGS_H
#define MAXSIM_LAGS_H

#include <stdlib.h>

#include "gaussian/lattice.h"
#include "kernel/kernels.h"

/* The most cells of a row in one sum. Around the sphere, a run holds one turn and enough lags more
 * for such a sum and its shift. */
#define LAGS_STRETCH 256
#define LAGS_OVERLAP (LAGS_STRETCH + KERNEL_LINES)

/* The table of a large plane reaches so many rows beyond its edges; see outline.h. */
#define LAGS_MARGIN 16

/* For a site beside the grid, the layer is -1 and x is its number among those points. */
typedef struct {
  int x, y, layer;
} cell_place;

typedef struct {
  site_grid sites;
  int n;
  const cell_place *place;
  int period;              /* after which the lags in x repeat */
  int length, pitch, runs; /* of a run, from one to the next, and their number in a class */
  int lowest_y;            /* 0 if the sign of that lag does not matter */
  int margin;              /* LAGS_MARGIN or 0 */
  double *values;
  double **column; /* for each point beside the grid; NULL if it is no site */
  const int *key;  /* if set, the differences of the sites' keys index the table from `centre` */
  const double *centre;
} lag_table;

double lags_bytes(const site_grid *sites, int n);

/* As yet without values. */
lag_table *lags_new(job *work, const site_grid *sites, int n);

static ALWAYS_INLINE const double *lags_run(const lag_table *self, cell_place from, cell_place to) {
  const int y = self->lowest_y ? to.y - from.y - self->lowest_y : abs(to.y - from.y);
  const int x = to.x - from.x + self->sites.grid.size[0] - 1;
  const size_t run = lattice_class(&self->sites.grid, from.layer, to.layer) * self->runs + y;
  return self->values + run * self->pitch + (x < self->period ? x : x - self->period);
}

/* With keys, a site's column is a window on the table, which the other sites' keys index. */
static ALWAYS_INLINE const double *lags_window(const lag_table *self, int site) {
  return self->centre - self->key[site];
}

static ALWAYS_INLINE double lags_by_key(const lag_table *self, int i, int j) {
  return lags_window(self, j)[self->key[i]];
}

static ALWAYS_INLINE double lags_at(const lag_table *self, int i, int j) {
  if (self->key) return lags_by_key(self, i, j);
  const cell_place a = self->place[i], b = self->place[j];
  if (b.layer < 0) return self->column[b.x][i];
  return a.layer < 0 ? self->column[a.x][j] : *lags_run(self, b, a);
}

/* The values between `site` and `count` consecutive sites: in its own column, or in `buffer`. */
const double *lags_column(const lag_table *self, int site, int from, int count, double *buffer);

#endif
