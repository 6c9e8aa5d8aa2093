/* Zhong, Huser and Opitz (2022). The model's scale is its native one, or the logarithm of that
 * where a scale mixture would overflow. With nu > 0, lags are stretched by (1 + e^magnitude)^nu. */
#include "model/max_id.h"

#include "model/families.h"
#include "model/pair_density.h"

static void to_arrivals(const model *base, int site, int step, int count, double *values) {
  (void)site, (void)step;
  const max_id *self = (const max_id *)base;
  marginal_to_arrivals(&self->margin, !self->on_logs, count, values);
}

static double native(const model *base, double arrival) {
  return marginal_native(&((const max_id *)base)->margin, arrival);
}

static double from_arrival(const model *base, int site, double arrival) {
  (void)site;
  const max_id *self = (const max_id *)base;
  return self->on_logs ? marginal_value(&self->margin, log(arrival)) : native(base, arrival);
}

double max_id_stretch(const max_id *self, double magnitude) {
  return self->nu > 0 ? exp(min_double(self->nu * log_add(0, magnitude), 200)) : 1;
}

static double draw_offset(const max_id *self, draw_state *source, double value) {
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

static void to_values(const model *base, int count, double *arrivals) {
  marginal_to_values(&((const max_id *)base)->margin, count, arrivals);
}

static anchor_draw draw_anchor(draw_state *source, int site, double value) {
  (void)site;
  const max_id *self = (const max_id *)source->law;
  const double y = draw_offset(self, source, value), stretch = max_id_stretch(self, value - y);
  source->mark = value - y;
  if (!self->multiplicative) return (anchor_draw){value, 1, y, .stretch = stretch};
  const double w = exp(y), level = self->on_logs ? value : exp(value);
  return (anchor_draw){level, (self->on_logs ? 1 : level) / w, w, self->on_logs,
                       .stretch = stretch};
}

static void draw_original(draw_state *source, double time) {
  const max_id *self = (const max_id *)source->law;
  const double m = self->margin.law.family->from_log_time(&self->margin.law, log(time));
  const double size = exp(m);
  double *w = gaussian_draw_field(source, anchor_normal(source), 0, max_id_stretch(self, m));
  for (int i = 0; i < source->law->n_sites; i++) {
    w[i] = self->on_logs          ? m + log(max_double(w[i], 0))
           : self->multiplicative ? size * w[i]
                                  : m + w[i];
  }
}

static double original_time(draw_state *source, const proposal *request) {
  (void)request;
  const magnitude_law *law = &((const max_id *)source->law)->margin.law;
  return exp(law->family->log_time(law, source->mark));
}

static interpolant read_table(const model_inputs *inputs, const char *edges, const char *rows) {
  const int pieces = max_int((int)(parameter_length(inputs, edges) % INT_MAX) - 1, 1);
  return (interpolant){pieces, parameter_vector(inputs, edges, pieces + 1),
                       parameter_vector(inputs, rows, (size_t)pieces * INTERPOLANT_ROW)};
}

marginal marginal_from(const model_inputs *inputs, bool tables) {
  const bool scale = parameter_length(inputs, "beta") == 1;
  const double *beta = parameter_within(inputs, "beta", scale ? 1 : 2, 0, 1e3);
  const double alpha = *parameter_within(inputs, "alpha", 1, 1e-5, 1e4);
  marginal self = {.law = {scale ? &scale_magnitudes : &location_magnitudes, alpha, beta[0],
                           beta[!scale], NULL}};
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
  if (self->sampler == EXACT && (inputs->field || inputs->stretched)) {
    margin->law.family->prepare(inputs->work, &margin->law, marginal_value(margin, 3),
                                marginal_value(margin, -8));
  }
  gaussian_model_init(&self->base, inputs, (model_scale){to_arrivals, from_arrival}, draw_anchor,
                      max_id_exponent, (original_functions){draw_original, original_time});
  self->base.convert_arrivals = to_values;
  self->base.base.native = native;
  self->base.base.log_partial = max_id_log_partial;
  self->base.base.prepare_pairs = max_id_pairs;
  return &self->base.base;
}
