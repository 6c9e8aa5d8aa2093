#include "inference/empirical.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

double madogram_coefficient(int n, const double *u, const double *v) {
  double total = 0;
  int rows = 0;
  for (int i = 0; i < n; i++) {
    const double gap = fabs(u[i] - v[i]);
    rows += !isnan(gap);
    total += isnan(gap) ? 0 : gap;
  }
  return rows > 1 ? (rows + total) / (rows - total) : NAN;
}

double level_coefficient(int n, const double *x, const double *y, double level) {
  double rows = 0, one = 0, both = 0;
  for (int i = 0; i < n; i++) {
    if (isnan(x[i]) || isnan(y[i])) continue;
    rows++;
    one += 0.5 * ((x[i] <= level) + (y[i] <= level));
    both += x[i] <= level && y[i] <= level;
  }
  return both > 0 && one < rows ? log(both / rows) / log(one / rows) : NAN;
}

typedef struct {
  double value;
  int row;
} ranked;

static int compare_ranked(const void *left, const void *right) {
  const double a = ((const ranked *)left)->value, b = ((const ranked *)right)->value;
  return (a > b) - (a < b);
}

double *uniform_scores(job *work, int rows, int columns, const double *x) {
  double *scores = JOB_NEW(work, (size_t)rows * columns, double);
  ranked *sorted = JOB_NEW(work, rows, ranked);
  memcpy(scores, x, (size_t)rows * columns * sizeof(double));
  for (double *u = scores; u < scores + (size_t)rows * columns; u += rows) {
    int n = 0;
    job_check(work);
    for (int i = 0; i < rows; i++) {
      if (!isnan(u[i])) sorted[n++] = (ranked){u[i], i};
    }
    qsort(sorted, n, sizeof *sorted, compare_ranked);
    for (int first = 0, end = 0; first < n; first = end) {
      while (end < n && sorted[end].value == sorted[first].value) end++;
      for (int i = first; i < end; i++) u[sorted[i].row] = 0.5 * (first + end + 1.0) / (n + 1.0);
    }
  }
  return scores;
}

void binned_coefficients(job *work, int rows, const double *u, const binned_tuples *tuples,
                         int levels, const double *level, double *out) {
  const size_t bins = tuples->bins;
  double *count = JOB_NEW(work, bins, double);
  memset(count, 0, bins * sizeof(double));
  memset(out, 0, bins * (levels + 1) * sizeof(double));
  for (int t = 0; t < tuples->count; t++) {
    const int *site = tuples->site + 3 * (size_t)t, bin = tuples->bin[t];
    const double *a = u + (size_t)rows * site[0], *b = u + (size_t)rows * site[1],
                 *c = u + (size_t)rows * site[2];
    double seen = 0, sum = 0;
    for (int i = 0; i < rows; i++) {
      if (isnan(a[i] + b[i] + c[i])) continue;
      const double top = max_double(max_double(a[i], b[i]), c[i]);
      seen++;
      sum += top;
      for (int l = 0; l < levels; l++) out[(l + 1) * bins + bin] += top <= level[l];
    }
    count[bin] += seen;
    out[bin] += sum;
  }
  for (size_t bin = 0; bin < bins; bin++) {
    out[bin] = count[bin] > 0 ? out[bin] / (count[bin] - out[bin]) : 1;
    for (int l = 0; l < levels; l++) {
      double *below = &out[(l + 1) * bins + bin];
      *below = log((*below + level[l]) / (count[bin] + 1)) / log(level[l]);
    }
  }
}
