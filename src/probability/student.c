#include "probability/student.h"

#include "core/numeric.h"
#include "core/special.h"

double log_half_moment(double df) {
  return (0.5 * df - 1) * M_LN2 + lgammafn(0.5 * (df + 1)) - M_LN_SQRT_PI;
}

/* log I_x(a, b) by its continued fraction (Abramowitz and Stegun 26.5.8), for x below the mean. */
static double log_incomplete_beta(double x, double log_x, double log_rest, double a, double b) {
  double ratio = 1, inverse = 1 / (1 - (a + b) * x / (a + 1)), fraction = inverse;
  for (int k = 2; k < 20000; k++) {
    const int m = k / 2;
    const double top = k % 2 ? -(a + m) * (a + b + m) : m * (b - m);
    const double term = top * x / ((a + k - 1) * (a + k));
    inverse = 1 / (1 + term * inverse);
    ratio = 1 + term / ratio;
    fraction *= ratio * inverse;
    if (k % 2 && fabs(ratio * inverse - 1) < 1e-15) break;
  }
  return a * log_x + b * log_rest - lbeta(a, b) + log(fraction / a);
}

static double log_central(double slope, double df) {
  const double size = min_double(fabs(slope), 1e150), square = size * size;
  const double x = 1 / (1 + square), log_x = -log1p(square), log_rest = log(square * x);
  const double log_tails =
      x < (df + 2) / (df + 5)
          ? log_incomplete_beta(x, log_x, log_rest, 0.5 * df, 0.5)
          : log_one_minus_exp(log_incomplete_beta(square * x, log_rest, log_x, 0.5, 0.5 * df));
  return slope < 0 ? log_tails - M_LN2 : log_one_minus_exp(log_tails - M_LN2);
}

typedef struct {
  integrand f;
  double df;
} chi_product;

static double log_chi_product(double r, const void *data) {
  const chi_product *self = data;
  return (self->df - 1) * log(r) - 0.5 * r * r + self->f.log_value(r, self->f.data);
}

double log_chi_mean(integrand f, double df) {
  const chi_product product = {f, df};
  return log_integral((integrand){log_chi_product, &product}, 0, INFINITY, sqrt(df), 1) -
         M_LN_SQRT_2PI - log_half_moment(df - 1);
}

static double log_below_line(double r, const void *data) {
  const double *line = data;
  return log_normal_below(line[0] * r + line[1]);
}

double log_below_chi(double slope, double shift, double df) {
  const double line[2] = {slope, shift};
  return shift == 0 ? log_central(slope, df) : log_chi_mean((integrand){log_below_line, line}, df);
}
