/* Owen (1956), Ann. Math. Statist. 27, 1075-1090. This probability is never below that of either
 * event alone, so a fixed rule is accurate. It is also quick enough to sit inside a quadrature. */
#include "core/numeric.h"
#include "core/quadrature.h"
#include "core/special.h"
#include "probability/bivariate.h"

/* The normal density beyond this adds under 1e-13. */
#define REACH 7.5

static double log_above(double x) {
  return pnorm(x, 0, 1, 0, 1);
}

/* Owen's T(h, k / h) over the probability above h, for h >= k >= 0. */
static double narrow_wedge(double h, double k, double log_tail) {
  const even_rule *rule = quadrature_even_rule();
  const double end = min_double(k, REACH), slope = end / h;
  double mean = 0;
  for (int i = 0; i < EVEN_RULE_POINTS; i++) {
    const double square = rule->node[i] * rule->node[i];
    mean += rule->weight[i] * exp(-0.5 * end * end * square) / (1 + slope * slope * square);
  }
  /* Far out, the subtraction would leave only rounding. */
  const double hazard = h < 1e3 ? exp(-0.5 * h * h - M_LN_SQRT_2PI - log_tail) : h + 1 / h;
  return M_1_SQRT_2PI * hazard * slope * mean;
}

static double wedge(double h, double k, double log_tail) {
  if (k <= h) return narrow_wedge(h, k, log_tail);
  const double log_far = log_above(k);
  if (!(log_far > log_tail - 36)) return 0.5;
  return 0.5 + exp(log_far - log_tail) * (0.5 - exp(log_tail) - narrow_wedge(k, h, log_far));
}

/* The term of the variable with limit `a`, relative to exp(`reference`). */
static double share(double a, double b, double gamma, double log_a, double reference) {
  const double k = (b - a + gamma * a) / sqrt(max_double(gamma * (2 - gamma), 1e-200));
  const double log_tail = a > 0 ? log_a : log_above(-a);
  const double part = exp(log_tail - reference) * wedge(fabs(a), fabs(k), log_tail);
  return 0.5 * exp(log_a - reference) + ((k < 0) == (a < 0) ? part : -part);
}

double log_either_above(double a, double b, double gamma) {
  /* Owen's formula divides by the limits. */
  if (fabs(a) < 1e-100) a = 1e-100;
  if (fabs(b) < 1e-100) b = 1e-100;
  const double log_a = log_above(a), log_b = log_above(b), single = max_double(log_a, log_b);
  if (gamma <= 0 || single > -1e-18 || !(min_double(log_a, log_b) > single - 36)) return single;
  const double ratio = share(a, b, gamma, log_a, single) + share(b, a, gamma, log_b, single) +
                       ((a < 0) == (b < 0) ? 0 : 0.5 * exp(-single));
  return single + log(min_double(max_double(ratio, 1), 2));
}
