#include "gaussian/lags.h"

#include <limits.h>

/* The most cells of a row in one sum. Around the sphere, a run holds one turn and enough lags more
 * for such a sum and its shift. */
#define STRETCH 256
#define OVERLAP (STRETCH + KERNEL_LINES)

/* Up to this many cells, both signs of a lag in y are kept, for the sake of the keys. */
#define SMALL_GRID 4096

static lag_table layout(const site_grid *sites, int n) {
  const lattice *grid = &sites->grid;
  const int lags = 2 * grid->size[0] - 1, last = grid->size[1] - 1;
  const bool wraps = grid->circle && grid->circle + OVERLAP < lags;
  const bool signed_y = !lattice_is_square(grid) || lattice_cells(grid) <= SMALL_GRID;
  const int length = wraps ? grid->circle + OVERLAP : lags;
  return (lag_table){.sites = *sites,
                     .n = n,
                     .period = wraps ? grid->circle : INT_MAX,
                     .length = length,
                     .pitch = ceil_div(length, KERNEL_LINES) * KERNEL_LINES,
                     .runs = signed_y ? 2 * last + 1 : last + 1,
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
    const double *centre = self->centre - self->key[site];
    const int *key = self->key + from;
    SIMD
    for (int i = 0; i < count; i++) buffer[i] = centre[key[i]];
  } else {
    for (int i = 0; i < count; i++) buffer[i] = lags_at(self, from + i, site);
  }
  return buffer;
}

/* Weighted columns of sites that are cells. They are kept by the shift that aligns their runs with
 * the cache lines, which halves the cost of a load. */
typedef struct {
  int count, shifts, end[KERNEL_LINES];
  int x[LAGS_MAX_TERMS], row[LAGS_MAX_TERMS];
  double weight[LAGS_MAX_TERMS + 1]; /* the last is that of the field */
  int rows;                          /* of the grid that have a term; `row` indexes these */
  cell_place in_row[LAGS_MAX_TERMS];
} lag_terms;

static int find_row(lag_terms *terms, cell_place from) {
  int row = 0;
  terms->in_row[terms->rows] = from;
  while (terms->in_row[row].y != from.y || terms->in_row[row].layer != from.layer) row++;
  terms->rows += row == terms->rows;
  return row;
}

static void arrange(const lag_table *self, int count, const int *site, const double *weight,
                    lag_terms *out) {
  const int width = self->sites.grid.size[0];
  out->count = out->rows = 0;
  out->shifts = count >= 8 * KERNEL_LINES && width >= 96 ? KERNEL_LINES : 1;
  for (int shift = 0; shift < out->shifts; out->end[shift++] = out->count) {
    for (int t = 0; t < count; t++) {
      const cell_place from = self->place[site[t]];
      if (((width - 1 - from.x) & (out->shifts - 1)) != shift) continue;
      out->x[out->count] = width - 1 - from.x - shift;
      out->row[out->count] = find_row(out, from);
      out->weight[out->count++] = weight[t];
    }
  }
}

/* The field's own run follows those of the terms; it is NULL if there is no field. */
static void sum_runs(const lag_terms *terms, int count, const double *const *runs, double *out) {
  const double *w = runs[terms->count];
  if (terms->shifts == 1) {
    kernels->combine(count, terms->count + (w != NULL), runs, terms->weight, 0, out);
    return;
  }
  _Alignas(64) double part[KERNEL_LINES][OVERLAP];
  const double *parts[KERNEL_LINES + 1] = {[KERNEL_LINES] = w};
  const int whole = (ceil_div(count, KERNEL_LINES) + 1) * KERNEL_LINES;
  for (int shift = 0, first = 0; shift < KERNEL_LINES; first = terms->end[shift++]) {
    const int size = terms->end[shift] - first;
    kernels->combine(whole, size, runs + first, terms->weight + first, 0, part[shift]);
    parts[shift] = part[shift] + shift;
  }
  const double weight[] = {1, 1, 1, 1, 1, 1, 1, 1, terms->weight[terms->count]};
  kernels->combine(count, KERNEL_LINES + (w != NULL), parts, weight, 0, out);
}

/* Run by run, so that the sum stays in registers while the table streams past it. */
static void sum_row(const lag_table *self, const lag_terms *terms, int row, const double *w,
                    double *out) {
  const lattice *grid = &self->sites.grid;
  const int y = row % grid->size[1], layer = row / grid->size[1], count = terms->count;
  const int lowest = self->lowest_y, period = self->period;
  const size_t pitch = self->pitch;
  const double *start[LAGS_MAX_TERMS], *runs[LAGS_MAX_TERMS + 1];
  for (int r = 0; r < terms->rows; r++) {
    const size_t first = lattice_class(grid, terms->in_row[r].layer, layer) * self->runs;
    start[r] = self->values + (first + abs(y - terms->in_row[r].y - lowest)) * pitch;
  }
  for (int x = 0; x < grid->size[0]; x += STRETCH) {
    for (int t = 0; t < count; t++) {
      const int lag = x + terms->x[t];
      /* cppcheck-suppress uninitvar ; each term has a row */
      runs[t] = start[terms->row[t]] + (lag < period ? lag : lag - period);
    }
    runs[count] = w ? w + x : NULL;
    sum_runs(terms, min_int(STRETCH, grid->size[0] - x), runs, out + x);
  }
}

void lags_sum(const lag_table *self, int count, const int *site, const double *weight,
              double factor, const double *w, double *out) {
  const lattice *grid = &self->sites.grid;
  lag_terms terms;
  arrange(self, count, site, weight, &terms);
  terms.weight[count] = factor;
  size_t at = 0;
  for (int row = 0; row < grid->size[1] * grid->layers; row++, at += grid->size[0]) {
    sum_row(self, &terms, row, w ? w + at : NULL, out + at);
  }
  for (int e = 0; e < self->sites.beside; e++, at++) {
    out[at] = w ? factor * w[at] : 0;
    for (int t = 0; self->column[e] && t < count; t++)
      out[at] += weight[t] * self->column[e][site[t]];
  }
}
