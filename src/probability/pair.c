#include "probability/pair.h"

#include <math.h>

#include "core/special.h"

double pair_brown_resnick(double gamma, double x, double y) {
  if (gamma <= 0) return fmax(x, y);
  if (isinf(gamma)) return x + y;
  const double sd = sqrt(2 * gamma), lead = (log(x) - log(y)) / sd;
  return x * pnorm(0.5 * sd + lead, 0, 1, 1, 0) + y * pnorm(0.5 * sd - lead, 0, 1, 1, 0);
}

double pair_extremal_t(double gamma, double df, double x, double y) {
  if (gamma <= 0) return fmax(x, y);
  if (gamma >= 2) return x + y;
  const double scale = sqrt((df + 1) / (gamma * (2 - gamma))), lead = (log(x) - log(y)) / df;
  const double first = pt(scale * (expm1(lead) + gamma), df + 1, 1, 0);
  return x * first + y * (x == y ? first : pt(scale * (expm1(-lead) + gamma), df + 1, 1, 0));
}
