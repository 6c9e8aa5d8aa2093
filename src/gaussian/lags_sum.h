/* Weighted sums of the semivariogram's columns, along the rows of a grid. */
#ifndef MAXSIM_LAGS_SUM_H
#define MAXSIM_LAGS_SUM_H

#include "gaussian/lags.h"

/* The most columns in one sum. */
#define LAGS_MAX_TERMS 520

/* Weighted columns of sites that are cells. They are kept by the shift that aligns their runs with
 * the cache lines, which halves the cost of a load. */
typedef struct {
  int count, shifts, end[KERNEL_LINES];
  int x[LAGS_MAX_TERMS], row[LAGS_MAX_TERMS];
  double weight[LAGS_MAX_TERMS + 1]; /* the last is that of the field */
  int rows;                          /* of the grid that have a term; `row` indexes these */
  cell_place in_row[LAGS_MAX_TERMS];
} lag_terms;

void lags_arrange(const lag_table *self, int count, const int *site, const double *weight,
                  double factor, lag_terms *out);

/* The sum at the cells of one row, from `first` up to `end`, which is the place in `out` and in the
 * field's row `w`. That may be NULL. The row may lie in the table's margin. */
void lags_sum_row(const lag_table *self, const lag_terms *terms, cell_place first, int end,
                  const double *w, double *out);

/* For every cell and point: the weighted columns of sites that are cells, plus `factor` times w,
 * if there is one. */
void lags_sum(const lag_table *self, int count, const int *site, const double *weight,
              double factor, const double *w, double *out);

#endif
