#include "likelihood/skew.h"

#include <math.h>

#include "core/special.h"

#include "core/quadrature.h"
#include "likelihood/pair.h"

typedef struct {
  double df, slope, shift;
} tilted_chi;

static double tilted_chi_density(double w, const void *data) {
  const tilted_chi *self = data;
  return self->df * log(w) - 0.5 * w * w + pnorm(self->slope * w + self->shift, 0, 1, 1, 1);
}

/* log E[Phi(slope w + shift)], where w^2 is chi-squared with df + 1 degrees of freedom. This is a
 * non-central t probability, which R's routine does not give far enough into the tail. */
static double log_tilt(tilted_chi self) {
  if (self.shift == 0) return pt(self.slope * sqrt(self.df + 1), self.df + 1, 1, 1);
  const integrand density = {tilted_chi_density, &self};
  return log_integral(density, 0, INFINITY, sqrt(self.df + 1), 1) - M_LN_SQRT_2PI -
         log_half_moment(self.df);
}

double skew_log_moment(skew_law law, double delta) {
  const double sd = sqrt((1 - delta) * (1 + delta));
  return log_tilt((tilted_chi){law.df, delta / sd, law.threshold / sd});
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
         log_tilt((tilted_chi){self->law.df + 1, slope, self->law.threshold / self->sd});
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
