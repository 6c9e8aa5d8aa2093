#include "gaussian/lags.h"

#include <limits.h>

/* Up to this many cells, both signs of a lag in y are kept, for the sake of the keys. */
#define SMALL_GRID 4096

static lag_table layout(const site_grid *sites, int n) {
  const lattice *grid = &sites->grid;
  const bool large_plane = grid->layers == 1 && lattice_cells(grid) > SMALL_GRID &&
                           min_int(grid->size[0], grid->size[1]) >= 2 * LAGS_MARGIN;
  const int margin = large_plane ? LAGS_MARGIN : 0;
  const int lags = 2 * grid->size[0] - 1, last = grid->size[1] - 1 + margin;
  const bool wraps = grid->circle && grid->circle + LAGS_OVERLAP < lags;
  const bool signed_y = !lattice_is_square(grid) || lattice_cells(grid) <= SMALL_GRID;
  const int length = wraps ? grid->circle + LAGS_OVERLAP : lags;
  return (lag_table){.sites = *sites,
                     .n = n,
                     .period = wraps ? grid->circle : INT_MAX,
                     .length = length,
                     .pitch = ceil_div(length, KERNEL_LINES) * KERNEL_LINES,
                     .runs = signed_y ? 2 * last + 1 : last + 1,
                     .margin = margin,
                     .lowest_y = signed_y ? -last : 0};
}

double lags_bytes(const site_grid *sites, int n) {
  const lag_table self = layout(sites, n);
  return (8.0 * self.pitch * self.runs + 16) * (double)lattice_classes(&sites->grid) +
         8.0 * sites->beside * n;
}

static void add_keys(job *work, lag_table *self) {
  int *key = JOB_NEW(work, self->n, int);
  for (int i = 0; i < self->n; i++) key[i] = self->place[i].y * self->pitch + self->place[i].x;
  self->key = key;
  self->centre = lags_run(self, self->place[0], self->place[0]);
}

lag_table *lags_new(job *work, const site_grid *sites, int n) {
  const lattice *grid = &sites->grid;
  const int cells = (int)lattice_cells(grid), width = grid->size[0], height = grid->size[1];
  lag_table *self = JOB_NEW(work, 1, lag_table);
  *self = layout(sites, n);
  /* An aligned load may start before the first run, or end after the last. */
  const size_t length = lattice_classes(grid) * self->runs * self->pitch;
  self->values = JOB_NEW(work, length + 3 * KERNEL_LINES, double) + KERNEL_LINES;
  self->column = JOB_NEW(work, sites->beside, double *);
  for (int e = 0; e < sites->beside; e++) self->column[e] = NULL;
  cell_place *place = JOB_NEW(work, n, cell_place);
  for (int i = 0; i < n; i++) {
    const int cell = sites->cell[i], row = cell / width;
    place[i] = cell < cells ? (cell_place){cell % width, row % height, row / height}
                            : (cell_place){cell - cells, 0, -1};
    if (cell >= cells) self->column[cell - cells] = JOB_NEW(work, n, double);
  }
  self->place = place;
  if (self->lowest_y && grid->layers == 1 && !sites->beside) add_keys(work, self);
  return self;
}

const double *lags_column(const lag_table *self, int site, int from, int count, double *buffer) {
  if (self->place[site].layer < 0) return self->column[self->place[site].x] + from;
  if (self->key) {
    const double *window = lags_window(self, site);
    const int *key = self->key + from;
    SIMD
    for (int i = 0; i < count; i++) buffer[i] = window[key[i]];
  } else {
    for (int i = 0; i < count; i++) buffer[i] = lags_at(self, from + i, site);
  }
  return buffer;
}
