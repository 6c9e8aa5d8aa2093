#include "inference/gev.h"

#include "core/numeric.h"

/* The derivative of log1p(t) / t, whose closed form cancels near 0. */
static double ratio_slope(double t) {
  if (fabs(t) > 0.01) return (t / (1 + t) - log1p(t)) / (t * t);
  double sum = 0;
  for (int k = 8; k > 0; k--) sum = -t * sum - k / (k + 1.0);
  return sum;
}

gev_point gev_at(double x, double loc, double scale, double shape) {
  const double standard = (x - loc) / scale;
  const bool bent = fabs(shape) >= 1e-100;
  double t = bent ? shape * standard : 0;
  if (t < -1 && t >= -1 - 1e-12) t = -1;
  const double rate = 1 / (1 + t);
  return (gev_point){bent ? log1p(t) / shape : standard, -rate / scale, -rate * standard,
                     standard * standard * ratio_slope(t)};
}
