#include "model/mixture.h"

#include <math.h>

#include "core/numeric.h"
#include "core/quadrature.h"

static double exponent(const model *base, int count, const int *sites, const double *inverse) {
  const mixture *self = (const mixture *)base;
  double total = 0, *weighted = self->inverse_scratch;
  for (int c = 0; c < self->components; c++) {
    component_point at = {self, c, 0, self->site_scratch, weighted};
    double largest = 0;
    for (int i = 0; i < count; i++) {
      self->site_scratch[at.count] = sites[i];
      weighted[at.count] = inverse[i] * self->weight[mixture_cell(self, c, sites[i])];
      largest = max_double(largest, weighted[at.count]);
      at.count += weighted[at.count] > 0;
    }
    for (int i = 0; i < at.count; i++) weighted[i] /= largest;
    total += largest * (at.count > 1 ? self->component_exponent(&at) : 1);
  }
  return total;
}

void mixture_init(mixture *self, const model_inputs *inputs, model base,
                  double (*component_exponent)(const component_point *at)) {
  const int n = base.n_sites = inputs->n_sites;
  const size_t length = parameter_length(inputs, "weights");
  const int components = max_int((int)(length / n % INT_MAX), 1);
  base.exponent = exponent;
  *self = (mixture){base,
                    components,
                    parameter_vector(inputs, "weights", (size_t)components * n),
                    JOB_NEW(inputs->work, length, double),
                    component_exponent,
                    JOB_NEW(inputs->work, n, int),
                    JOB_NEW(inputs->work, n, double)};
  for (size_t cell = 0; cell < length; cell++) {
    self->cumulative[cell] =
        self->weight[cell] + (cell % components ? self->cumulative[cell - 1] : 0);
  }
}

int mixture_component(const mixture *self, rng *stream, int site) {
  if (self->components == 1) return 0;
  const double *cumulative = self->cumulative + mixture_cell(self, 0, site);
  const double mass = rng_uniform(stream) * cumulative[self->components - 1];
  return count_below(self->components - 1, cumulative, mass);
}

typedef struct {
  const component_point *at;
  double (*log_below)(const component_point *at, double log_u);
} survival;

static double log_survival(double log_u, const void *data) {
  const survival *self = data;
  return log_u + log(-expm1(self->log_below(self->at, log_u)));
}

/* In log u the integrand may have a hump for each site, hundreds apart if dependence is weak.
 * Falling no faster to the left than exp(log u), it cannot hide one between unit steps. */
double mean_maximum(const component_point *at,
                    double (*log_below)(const component_point *at, double log_u), double beyond) {
  const survival tail = {at, log_below};
  const integrand f = {log_survival, &tail};
  double total = beyond, sum = 0;
  for (int i = 0; i < at->count; i++) sum += at->inverse[i];
  for (double from = -30; from < LAST_LOG_LEVEL; from += 2) {
    const double start = log_survival(from, &tail);
    if (start > -32) total += exp(log_integral_from(f, from, from + 2, 2));
    if (start == -INFINITY) break;
  }
  return min_double(max_double(total, 1), sum);
}
