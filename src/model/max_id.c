/* Zhong, Huser and Opitz (2022). The model's scale is its native one, or the logarithm of that
 * where a scale mixture would overflow. With nu > 0, lags are stretched by (1 + e^magnitude)^nu. */
#include "model/max_id.h"

#include "core/quadrature.h"
#include "likelihood/bivariate.h"
#include "model/families.h"
#include "model/gaussian.h"

typedef enum { EXACT, BY_ARS, BY_WALK } offset_sampler;

typedef struct {
  gaussian_model base;
  marginal margin;
  bool multiplicative, on_logs;
  double nu, sd;
  offset_sampler sampler;
  int iterations;
} max_id;

static void to_arrivals(const model *base, int site, int step, int count, double *values) {
  (void)site, (void)step;
  const max_id *self = (const max_id *)base;
  for (int i = 0; i < count; i++) {
    values[i] = self->on_logs ? exp(marginal_log_arrival(&self->margin, values[i]))
                              : marginal_native_arrival(&self->margin, values[i]);
  }
}

static double native(const model *base, double arrival) {
  return marginal_native(&((const max_id *)base)->margin, arrival);
}

static double from_arrival(const model *base, int site, double arrival) {
  (void)site;
  const max_id *self = (const max_id *)base;
  return self->on_logs ? marginal_value(&self->margin, log(arrival)) : native(base, arrival);
}

static double stretch_of(const max_id *self, double magnitude) {
  return self->nu > 0 ? exp(min_double(self->nu * log_add(0, magnitude), 200)) : 1;
}

static double draw_offset(const max_id *self, drawer *source, double value) {
  const offset_law given = {&self->margin.law, value};
  rng *stream = &source->stream;
  const double y = self->sampler == EXACT ? given.law->family->draw_offset(&given, stream)
                   : self->sampler == BY_ARS
                       ? draw_offset_by_ars(&given, stream)
                       : draw_offset_by_walk(&given, stream, self->sd, self->iterations);
  if (!isnan(y)) return y;
  job_refuse(source->work,
             "The magnitude could not be drawn: its density is not log-concave, or is "
             "beyond double precision. Use magnitude = \"exact\" or milder parameters.");
  return 0;
}

static anchor_draw draw_anchor(drawer *source, int site, double arrival) {
  (void)site;
  const max_id *self = (const max_id *)source->law;
  const double value = marginal_value(&self->margin, log(arrival));
  const double y = draw_offset(self, source, value), stretch = stretch_of(self, value - y);
  source->mark = value - y;
  if (!self->multiplicative) return (anchor_draw){value, 1, y, .stretch = stretch};
  const double w = exp(y), level = self->on_logs ? value : exp(value);
  return (anchor_draw){level, (self->on_logs ? 1 : level) / w, w, self->on_logs,
                       .stretch = stretch};
}

static void draw_original(drawer *source, double time) {
  const max_id *self = (const max_id *)source->law;
  const double m = self->margin.law.family->from_log_time(&self->margin.law, log(time));
  const double size = exp(m);
  double *w = gaussian_draw_field(source, anchor_normal(source), 0, stretch_of(self, m));
  for (int i = 0; i < source->law->n_sites; i++) {
    w[i] = self->on_logs          ? m + log(max_double(w[i], 0))
           : self->multiplicative ? size * w[i]
                                  : m + w[i];
  }
}

static double original_time(drawer *source, const proposal *request) {
  (void)request;
  const magnitude_law *law = &((const max_id *)source->law)->margin.law;
  return exp(law->family->log_time(law, source->mark));
}

typedef struct {
  const max_id *law;
  const int *sites;
  double value[2];
} pair_point;

/* The density, in log time, of the functions that exceed either value. */
static double log_exceeding(double log_time, const void *data) {
  const pair_point *at = data;
  const max_id *self = at->law;
  const double m = self->margin.law.family->from_log_time(&self->margin.law, log_time);
  variogram gamma = *self->base.gamma;
  gamma.range /= stretch_of(self, m);
  double w[2];
  for (int i = 0; i < 2; i++)
    w[i] = self->multiplicative ? exp(at->value[i] - m) : at->value[i] - m;
  return log_time + log_either_above(w[0], w[1], variogram_at(&gamma, at->sites[0], at->sites[1]));
}

static double exponent(const model *base, int count, const int *sites, const double *inverse) {
  const max_id *self = (const max_id *)base;
  const magnitude_law *law = &self->margin.law;
  if (count > 2) return NAN;
  pair_point at = {self, sites, {0, 0}};
  for (int i = 0; i < 2; i++) at.value[i] = marginal_value(&self->margin, log(inverse[i]));
  const double least = max_double(inverse[0], inverse[1]),
               value = min_double(at.value[0], at.value[1]);
  if (!isfinite(value)) return NAN;
  const integrand f = {log_exceeding, &at};
  double hump[MAX_HUMPS], total = 0;
  const int humps = law->family->humps(&(offset_law){law, value}, hump);
  for (int h = 0; h < humps; h++) hump[h] = law->family->log_time(law, hump[h]);
  for (int h = 0; h < humps; h++) {
    /* Where the values are huge, the integrand jumps at a hump; start on its safe side. */
    const double from = hump[h] - 1e-9 * (1 + fabs(hump[h]));
    const double before = h > 0 ? 0.5 * (hump[h - 1] + hump[h]) : min_double(from, log(least) - 30);
    const double after = h + 1 < humps ? 0.5 * (hump[h] + hump[h + 1]) : INFINITY;
    total += copysign(exp(log_integral_from(f, from, before, 1)), from - before) +
             exp(log_integral_from(f, from, after, 1));
  }
  return min_double(max_double(total, least), inverse[0] + inverse[1]);
}

static interpolant read_table(const model_inputs *inputs, const char *edges, const char *rows) {
  const int pieces = max_int((int)(parameter_length(inputs, edges) % INT_MAX) - 1, 1);
  return (interpolant){pieces, parameter_vector(inputs, edges, pieces + 1),
                       parameter_vector(inputs, rows, (size_t)pieces * INTERPOLANT_ROW)};
}

marginal marginal_from(const model_inputs *inputs, bool tables) {
  const bool scale = parameter_length(inputs, "beta") == 1;
  const double *beta = parameter_vector(inputs, "beta", scale ? 1 : 2);
  marginal self = {.law = {scale ? &scale_magnitudes : &location_magnitudes,
                           parameter(inputs, "alpha"), beta[0], beta[!scale], NULL}};
  if (tables) {
    self.forward = read_table(inputs, "forward_edges", "forward_rows");
    self.backward = read_table(inputs, "backward_edges", "backward_rows");
  }
  return self;
}

const model *max_id_new(const model_inputs *inputs) {
  max_id *self = JOB_NEW(inputs->work, 1, max_id);
  marginal *margin = &self->margin;
  *margin = marginal_from(inputs, true);
  self->multiplicative = margin->law.family->multiplicative;
  const double *edges = margin->forward.edges;
  self->on_logs = self->multiplicative && edges[margin->forward.pieces] - edges[0] > 300;
  self->nu = parameter(inputs, "nu");
  const double *settings = parameter_vector(inputs, "magnitude", 3);
  self->sampler = settings[0] == 1 ? BY_ARS : settings[0] == 2 ? BY_WALK : EXACT;
  self->iterations = (int)max_double(min_double(settings[1], 1e6), 1);
  self->sd = settings[2];
  if (self->multiplicative && self->sampler == EXACT) {
    scale_magnitudes_prepare(inputs->work, &margin->law, marginal_value(margin, 3),
                             marginal_value(margin, -8));
  }
  gaussian_model_init(&self->base, inputs, (model_scale){to_arrivals, from_arrival}, draw_anchor,
                      exponent, (original_functions){draw_original, original_time});
  self->base.base.native = native;
  return &self->base.base;
}
