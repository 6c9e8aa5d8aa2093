#include "likelihood/bivariate.h"

#include "core/numeric.h"
#include "core/quadrature.h"
#include "core/special.h"

/* The bivariate density at correlation cos(angle), times the derivative of that cosine. */
static double log_density_by_angle(double angle, const void *data) {
  const double a = ((const double *)data)[0], b = ((const double *)data)[1];
  const double apart = a == b ? 0 : (a - b) / sin(0.5 * angle),
               together = (a + b) / cos(0.5 * angle);
  return -(apart * apart + together * together) / 8 - M_LN_2PI;
}

/* Plackett's identity, from perfect correlation downwards: both terms are positive. */
double log_either_above(double a, double b, double gamma) {
  const double low = min_double(a, b), high = max_double(a, b), single = pnorm(low, 0, 1, 0, 1);
  if (gamma <= 0 || low < -9 || !(pnorm(high, 0, 1, 0, 1) > single - 36)) return single;
  const double bounds[2] = {a, b}, end = 2 * asin(sqrt(min_double(0.5 * gamma, 1)));
  const double extra =
      log_integral((integrand){log_density_by_angle, bounds}, 0, end, 0.5 * end, end);
  return log_add(single, min_double(extra, single));
}
