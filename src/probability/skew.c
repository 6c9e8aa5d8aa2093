#include "probability/skew.h"

#include <math.h>

#include "core/special.h"

#include "core/quadrature.h"
#include "probability/student.h"

double skew_log_moment(skew_law law, double delta) {
  const double sd = sqrt((1 - delta) * (1 + delta));
  return log_below_chi(delta / sd, law.threshold / sd, law.df + 1);
}

/* The pair in polar coordinates, with W at the leading site equal to the radius times the cosine.
 * T is `along` and `across` times the two Cartesian coordinates, plus noise. */
typedef struct {
  skew_law law;
  double along, across, sd;
} polar_pair;

static double angle_density(double angle, const void *data) {
  const polar_pair *self = data;
  const double slope = (self->along * cos(angle) + self->across * sin(angle)) / self->sd;
  return self->law.df * log(cos(angle)) +
         log_below_chi(slope, self->law.threshold / self->sd, self->law.df + 2);
}

/* The chance under P_a that site a has the larger share of its level. */
static double leading_share(skew_law law, double gamma, skew_site a, skew_site b) {
  const double sine = sqrt(gamma * (2 - gamma)), df = law.df;
  const double across = (b.delta - (1 - gamma) * a.delta) / sine;
  const polar_pair pair = {law, a.delta, across,
                           sqrt(fmax(1 - a.delta * a.delta - across * across, 1e-14))};
  const double lead = (log(a.inverse) - a.log_moment - log(b.inverse) + b.log_moment) / df;
  const double edge = atan((expm1(lead) + gamma) / sine);
  const double area =
      log_integral((integrand){angle_density, &pair}, -M_PI_2, edge, 0.5 * (edge - M_PI_2), 0.5);
  const double constant = log_half_moment(df + 1) - log_half_moment(df) - M_LN_SQRT_2PI;
  return fmin(exp(area + constant - a.log_moment), 1);
}

double pair_skew_t(skew_law law, double gamma, skew_site a, skew_site b) {
  if (gamma < 1e-18) return fmax(a.inverse, b.inverse);
  if (gamma >= 2) return a.inverse + b.inverse;
  return a.inverse * leading_share(law, gamma, a, b) + b.inverse * leading_share(law, gamma, b, a);
}
