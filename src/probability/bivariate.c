/* Plackett's identity integrates the derivative in the correlation. Starting from a correlation of
 * -1 keeps every term positive, however small the probability. */
#include "probability/bivariate.h"

#include "core/numeric.h"
#include "core/special.h"
#include "probability/student.h"

typedef struct {
  double a, b, df;
} corner;

/* That derivative at correlation cos(angle), times the derivative of the cosine. */
static double log_density_by_angle(double angle, const void *data) {
  const corner *at = data;
  const double apart = at->a == at->b ? 0 : (at->a - at->b) / sin(0.5 * angle);
  const double together = (at->a + at->b) / cos(0.5 * angle);
  const double form = 0.25 * (apart * apart + together * together);
  return -0.5 * (at->df > 0 ? at->df * log1p(form) : form) - M_LN_2PI;
}

/* From correlation 1 down to 1 - gamma. */
static double log_plackett(corner at, double gamma) {
  if (gamma <= 0) return -INFINITY;
  const double end = 2 * asin(sqrt(min_double(0.5 * gamma, 1)));
  return log_integral((integrand){log_density_by_angle, &at}, 0, end, 0.5 * end, end);
}

static double log_below(double x, double df) {
  return df > 0 ? log_below_chi(x, 0, df) : pnorm(x, 0, 1, 1, 1);
}

double log_both_below(double a, double b, double gamma, double df) {
  const double single = log_below(min_double(a, b), df), other = log_below(-max_double(a, b), df);
  if (!(other > single - 36)) return single;
  const double opposed = other < single ? single + log_one_minus_exp(other - single) : -INFINITY;
  return min_double(log_add(opposed, log_plackett((corner){a, -b, df}, 2 - gamma)), single);
}
