/* Magnitudes of the scale mixture: R^-beta exp(-alpha (R^beta - 1) / beta) of them exceed R.
 * Zhong, Huser and Opitz (2022), equation 7, for alpha > 0 and beta >= 0. */
#include "core/numeric.h"
#include "core/quadrature.h"
#include "core/special.h"
#include "model/magnitude.h"
#include "random/gamma.h"
#include "random/ziggurat.h"

#define MAX_ENVELOPES 400

static double log_time(const magnitude_law *self, double m) {
  const double beta = self->beta1;
  return -beta * m - self->alpha * (beta > 0 ? expm1(beta * m) / beta : m);
}

static double hazard_at(const magnitude_law *self, double m) {
  return self->beta1 + self->alpha * exp(self->beta1 * m);
}

/* Newton's method descends monotonically on a concave function from either upper bound. */
static double from_log_time(const magnitude_law *self, double target) {
  const double alpha = self->alpha, beta = self->beta1;
  double m = -target / (alpha + beta);
  if (target < 0 && beta > 0) m = min_double(m, log1p(-target * beta / alpha) / beta);
  for (int i = 0; i < 100; i++) {
    const double step = (log_time(self, m) - target) / hazard_at(self, m);
    m += step;
    if (!(step < -1e-9 * (fabs(m) + 1e-6))) break;
  }
  return m;
}

static tangent density(double y, const void *data) {
  const offset_law *given = data;
  const double alpha = given->law->alpha, beta = given->law->beta1, m = given->value - y;
  const double square = exp(2 * y), growth = alpha * exp(beta * m);
  if (isinf(growth)) return (tangent){y, -INFINITY, INFINITY};
  const double hazard = beta + growth;
  return (tangent){y, y - 0.5 * square + log_time(given->law, m) + log(hazard),
                   1 - square + hazard - beta * growth / hazard};
}

static double typical_offset(const offset_law *given, double *step) {
  hull envelope;
  hull_start(&envelope, &(log_concave){density, given, -INFINITY}, 0, 1);
  *step = envelope.point[2].x - envelope.point[0].x;
  return envelope.point[1].x;
}

static int humps(const offset_law *given, double *magnitudes) {
  double step;
  magnitudes[0] = given->value - typical_offset(given, &step);
  return 1;
}

static double log_measure_density(double y, const void *data) {
  const offset_law *given = data;
  return y - 0.5 * exp(2 * y) + log_time(given->law, given->value - y);
}

static double log_measure(const magnitude_law *self, double value) {
  const offset_law given = {self, value};
  double step;
  const double guess = typical_offset(&given, &step);
  return log_integral((integrand){log_measure_density, &given}, -INFINITY, INFINITY, guess, step) -
         M_LN_SQRT_2PI;
}

/* The joint density of value and magnitude falls as the value rises. The hull at one value is
 * therefore an envelope for all above it, and a close one up to the next in this list. */
typedef struct {
  int count;
  double value[MAX_ENVELOPES + 1];
  hull envelope[MAX_ENVELOPES];
} envelope_list;

static void prepare(job *work, magnitude_law *self, double low, double high) {
  if (self->beta1 == 0) return;
  envelope_list *list = JOB_NEW(work, 1, envelope_list);
  list->value[0] = low;
  for (list->count = 0; list->count < MAX_ENVELOPES && low < high;) {
    const log_concave target = {density, &(offset_law){self, low}, -INFINITY};
    hull *envelope = &list->envelope[list->count];
    hull_start(envelope, &target, 0, 1);
    low += 0.08 / (1 + exp(2 * envelope->point[1].x));
    hull_tighten(envelope, &target);
    list->value[++list->count] = low;
  }
  self->envelopes = list;
}

static double draw_under(const hull *envelope, const offset_law *edge, double value, rng *stream) {
  const double rise = value - edge->value, widening = 0.5 * expm1(2 * rise);
  for (;;) {
    const hull_draw draw = hull_quantile(envelope, rng_uniform(stream));
    const double level = draw.upper - rng_exponential(stream) + widening * exp(2 * draw.x);
    if (level < draw.lower || level < density(draw.x, edge).value) return draw.x + rise;
  }
}

static double draw_offset(const offset_law *given, rng *stream) {
  const magnitude_law *law = given->law;
  const envelope_list *list = law->envelopes;
  if (law->beta1 == 0) {
    const gamma_law half_square = gamma_with_shape(0.5 * (law->alpha + 1));
    return 0.5 * (M_LN2 + rng_log_gamma(stream, &half_square));
  }
  const int above = list ? count_below(list->count + 1, list->value, given->value) : 0;
  if (above == 0 || above > list->count) return draw_offset_by_ars(given, stream);
  return draw_under(&list->envelope[above - 1], &(offset_law){law, list->value[above - 1]},
                    given->value, stream);
}

const magnitude_family scale_magnitudes = {true,        log_time, from_log_time, hazard_at,
                                           log_measure, humps,    density,       typical_offset,
                                           draw_offset, prepare};
