#include "gaussian/completion.h"

#include "gaussian/lags_sum.h"

#define CHUNK 512

/* Sums the field and the terms at cells, as many as one sum takes, in the order of the cells. The
 * other terms stay listed. */
static void sum_by_cells(const lag_table *lags, completion *parts, const double *w, double *sums) {
  int site[LAGS_MAX_TERMS], taken = 0, left = 0;
  double weight[LAGS_MAX_TERMS];
  for (int t = 0; t < parts->terms; t++) {
    const int at = parts->site[t];
    if (at < lags->n && lags->place[at].layer >= 0 && taken < LAGS_MAX_TERMS) {
      site[taken] = at;
      weight[taken++] = parts->weight[t];
    } else {
      parts->site[left] = at;
      parts->weight[left++] = parts->weight[t];
    }
  }
  parts->terms = left;
  lags_sum(lags, taken, site, weight, parts->slope, w, sums);
}

/* Returns the number of listed terms that it has taken in. */
static int start_sum(const field *source, const completion *parts, const double *by_cells, int from,
                     int count, double *restrict x) {
  const variogram *gamma = source->gamma;
  if (by_cells) {
    const int *cell = gamma->on_grid->cell + from;
    const double constant = parts->constant;
    SIMD
    for (int i = 0; i < count; i++) x[i] = constant + by_cells[cell[i]];
    if (!source->by_cells) kernels->add_scaled(count, parts->slope, parts->field + from, x);
    return 0;
  }
  const double *columns[LAGS_MAX_TERMS];
  double weight[LAGS_MAX_TERMS];
  const int terms = gamma->table && parts->terms < LAGS_MAX_TERMS ? parts->terms : 0;
  columns[0] = parts->field + from;
  weight[0] = parts->slope;
  for (int t = 0; t < terms; t++) {
    columns[t + 1] = variogram_column(gamma, parts->site[t], from, count, NULL);
    weight[t + 1] = parts->weight[t];
  }
  /* Long columns are added four at a time, after a first sum that takes the odd ones. */
  const int first = count < 128 ? terms + 1 : 1 + terms % 4;
  kernels->combine(count, first, columns, weight, parts->constant, x);
  kernels->add_columns(count, terms + 1 - first, columns + first, weight + first, x);
  return terms;
}

bool completion_finish(const field_pool *pool, completion *parts, int anchor,
                       const anchor_draw *draw, const double *ceiling, int visited,
                       double *values) {
  const variogram *gamma = pool->source->gamma;
  const bool by_lag = pool->source->by_cells || variogram_sums_by_lag(gamma);
  double *by_cells = by_lag ? pool->scratch : NULL, buffer[CHUNK];
  /* A stretched field that was cut short has no lags. */
  if (by_cells && !gamma->lags) return false;
  if (by_cells)
    sum_by_cells(gamma->lags, parts, pool->source->by_cells ? parts->field : NULL, by_cells);
  if (draw->power == 0) parts->constant += draw->level;
  for (int from = 0; from < gamma->sites.n; from += CHUNK) {
    const int count = min_int(CHUNK, gamma->sites.n - from);
    const int tested = ceiling ? min_int(count, visited - from) : 0;
    double *x = values + from;
    for (int t = start_sum(pool->source, parts, by_cells, from, count, x); t < parts->terms; t++) {
      kernels->add_scaled(count, parts->weight[t],
                          variogram_column(gamma, parts->site[t], from, count, buffer), x);
    }
    for (int i = 0; draw->power > 0 && i < count; i++) x[i] = linked(draw, x[i]);
    /* The anchor's rounding must not count against it. */
    if (anchor < visited) values[anchor] = -INFINITY;
    if (tested > 0 && kernels->exceeds(tested, x, ceiling + from)) return false;
  }
  values[anchor] = draw->level;
  return true;
}
