#include "gaussian/lags_sum.h"

static int find_row(lag_terms *terms, cell_place from) {
  int row = 0;
  terms->in_row[terms->rows] = from;
  while (terms->in_row[row].y != from.y || terms->in_row[row].layer != from.layer) row++;
  terms->rows += row == terms->rows;
  return row;
}

void lags_arrange(const lag_table *self, int count, const int *site, const double *weight,
                  double factor, lag_terms *out) {
  const int width = self->sites.grid.size[0];
  out->count = out->rows = 0;
  out->weight[count] = factor;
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
  _Alignas(64) double part[KERNEL_LINES][LAGS_OVERLAP];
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
void lags_sum_row(const lag_table *self, const lag_terms *terms, cell_place first, int end,
                  const double *w, double *out) {
  const lattice *grid = &self->sites.grid;
  const int y = first.y, layer = first.layer, count = terms->count;
  const int lowest = self->lowest_y, period = self->period;
  const size_t pitch = self->pitch;
  const double *start[LAGS_MAX_TERMS], *runs[LAGS_MAX_TERMS + 1];
  for (int r = 0; r < terms->rows; r++) {
    const size_t run = lattice_class(grid, terms->in_row[r].layer, layer) * self->runs;
    start[r] = self->values + (run + abs(y - terms->in_row[r].y - lowest)) * pitch;
  }
  for (int x = first.x; x < end; x += LAGS_STRETCH) {
    for (int t = 0; t < count; t++) {
      const int lag = x + terms->x[t];
      /* cppcheck-suppress uninitvar ; each term has a row */
      runs[t] = start[terms->row[t]] + (lag < period ? lag : lag - period);
    }
    runs[count] = w ? w + x : NULL;
    sum_runs(terms, min_int(LAGS_STRETCH, end - x), runs, out + x);
  }
}

static void sum_windows(const lag_table *self, int count, const int *site, const double *weight,
                        double *out) {
  const int *size = self->sites.grid.size;
  const double *windows[LAGS_MAX_TERMS];
  for (int t = 0; t < count; t++) windows[t] = lags_window(self, site[t]);
  kernels->combine_rows((row_shape){size[0], size[1], self->pitch}, count, windows, weight, 0, out);
}

void lags_sum(const lag_table *self, int count, const int *site, const double *weight,
              double factor, const double *w, double *out) {
  if (self->key && !w) {
    sum_windows(self, count, site, weight, out);
    return;
  }
  const lattice *grid = &self->sites.grid;
  lag_terms terms;
  lags_arrange(self, count, site, weight, factor, &terms);
  size_t at = 0;
  for (int row = 0; row < grid->size[1] * grid->layers; row++, at += grid->size[0]) {
    const cell_place first = {0, row % grid->size[1], row / grid->size[1]};
    lags_sum_row(self, &terms, first, grid->size[0], w ? w + at : NULL, out + at);
  }
  for (int e = 0; e < self->sites.beside; e++, at++) {
    out[at] = w ? factor * w[at] : 0;
    for (int t = 0; self->column[e] && t < count; t++)
      out[at] += weight[t] * self->column[e][site[t]];
  }
}
