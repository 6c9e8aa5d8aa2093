#include "likelihood/empirical.h"

#include <math.h>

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
