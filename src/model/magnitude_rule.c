#include "model/magnitude_rule.h"

#define MAX_COARSE_NODES 600
#define NEGLIGIBLE 50

static double log_reaching(const magnitude_law *law, double value, double m) {
  const double w = law->family->multiplicative ? exp(value - m) : value - m;
  return law->family->log_time(law, m) - 0.5 * w * w;
}

/* Below this magnitude, too few functions reach the value to matter. */
static double lowest_magnitude(const magnitude_law *law, double value, double step) {
  double hump[MAX_HUMPS];
  const int humps = law->family->humps(&(offset_law){law, value}, hump);
  if (humps < 1) return NAN;
  double m = hump[humps - 1];
  const double least = log_reaching(law, value, m) - NEGLIGIBLE;
  for (int i = 0; i < MAX_COARSE_NODES && log_reaching(law, value, m) > least; i++) m -= step;
  return m;
}

static rule_node node_at(const magnitude_law *law, double m, double width) {
  const double time = width * exp(law->family->log_time(law, m));
  return (rule_node){m, exp(-m), time > 0 ? time * law->family->hazard(law, m) : 0, time};
}

/* A size that is about u if that is large, and vanishes double exponentially as u falls. */
static rule_node node_beside_cusp(const magnitude_law *law, int side, double u, double step) {
  const double bend = exp(-u), size = log_add(0, u - bend);
  return node_at(law, side * size, step * (1 + bend) * -expm1(-size));
}

/* Where that size, to the power beta, is negligible. */
static double cusp_start(double beta) {
  return -log(min_double(30 / min_double(beta, 1), 600));
}

magnitude_rule magnitude_rule_new(job *work, const magnitude_law *law, span values,
                                  double log_arrival) {
  double coarse;
  law->family->typical_offset(&(offset_law){law, values.smallest}, &coarse);
  coarse = law->family->multiplicative ? min_double(0.33 * coarse, 0.4) : 0.6;
  const double low = lowest_magnitude(law, values.smallest, coarse);
  const double high = min_double(law->family->from_log_time(law, log_arrival - NEGLIGIBLE),
                                 values.largest + NEGLIGIBLE);
  const bool cusp = !law->family->multiplicative && low < 0 && high > 0;
  const double start[2] = {cusp_start(law->beta2), cusp_start(law->beta1)};
  const double below = cusp ? ceil((1 - low - start[0]) / coarse) : 0;
  const double above = ceil((cusp ? 1 + high - start[1] : high - low) / coarse);
  if (!(above > 0 && below + above <= MAX_COARSE_NODES)) return (magnitude_rule){0, NULL};

  const int middle = (int)below * RULE_STRIDE, last = middle + (int)above * RULE_STRIDE;
  const double step = coarse / RULE_STRIDE;
  rule_node *node = JOB_NEW(work, last + 1, rule_node);
  for (int k = 0; k <= last; k++) {
    node[k] = !cusp        ? node_at(law, low + k * step, step)
              : k < middle ? node_beside_cusp(law, -1, start[0] + (middle - k) * step, step)
                           : node_beside_cusp(law, 1, start[1] + (k - middle) * step, step);
  }
  return (magnitude_rule){last, node};
}
