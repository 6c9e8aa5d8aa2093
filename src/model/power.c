#include "model/power.h"

#include <math.h>

static double log_moment_at(const power_model *self, int site) {
  return self->log_moment ? self->log_moment[site] : 0;
}

static double level_at(const model *base, int site, double arrival) {
  const power_model *self = (const power_model *)base;
  if (self->df == 1 && !self->on_logs) return self->moment[site] / arrival;
  const double log_level = log_moment_at(self, site) - log(arrival);
  return self->on_logs ? log_level : exp(log_level * self->inverse_df);
}

static void to_arrivals(const model *base, int site, int step, int count, double *values) {
  const power_model *self = (const power_model *)base;
  if (self->on_logs) {
    for (int i = 0; i < count; i++)
      values[i] = exp(log_moment_at(self, site + i * step) - values[i]);
    return;
  }
  const int whole = self->df <= 8 && self->df == floor(self->df) ? (int)self->df : 0;
  for (int i = 0; i < count; i++) {
    const double root = max_double(values[i], 0);
    double z = whole > 0 ? root : pow(root, self->df);
    for (int k = 1; k < whole; k++) z *= root;
    values[i] = self->moment[site + i * step] / z;
  }
}

model_scale power_model_init(power_model *self, const model_inputs *inputs, double df,
                             const double *log_moment, double log_constant) {
  const int n_sites = inputs->n_sites;
  const span moments = log_moment ? span_of(n_sites, log_moment) : (span){0, 0};
  self->df = df;
  self->log_constant = log_constant;
  self->inverse_df = 1 / df;
  self->on_logs = df < 0.25 || df > 1e3 || moments.smallest < -100;
  self->log_moment = log_moment;
  self->moment = JOB_NEW(inputs->work, n_sites, double);
  for (int i = 0; i < n_sites; i++) self->moment[i] = log_moment ? exp(log_moment[i]) : 1;
  return (model_scale){to_arrivals, level_at};
}

anchor_draw power_anchor(draw_state *source, int site, double arrival, double w) {
  const power_model *self = (const power_model *)source->law;
  const double level = level_at(source->law, site, arrival);
  source->mark = w;
  if (self->on_logs) return (anchor_draw){level, 1 / w, w, .power = self->df};
  return (anchor_draw){level, level / w, w, .power = 0};
}

/* The cube of Wilson and Hilferty, weighted by the ratio of the two densities. */
double power_weighted_chi(draw_state *source) {
  const double centre = 0.5 * (((const power_model *)source->law)->df + 1) - 1.0 / 3;
  const double x = anchor_normal(source), root = 1 + x / sqrt(9 * centre),
               cube = root * root * root;
  source->weight = root > 0 ? exp(0.5 * x * x + centre * (1 - cube + log(cube))) : 0;
  return root > 0 ? sqrt(2 * centre * cube) : 1;
}

void power_from_field(draw_state *source, double time) {
  const power_model *self = (const power_model *)source->law;
  const double log_size = -self->log_constant - log(time);
  double *w = source->values;
  if (!self->on_logs) multiply(source->law->n_sites, exp(log_size * self->inverse_df), w);
  for (int i = 0; self->on_logs && i < source->law->n_sites; i++) {
    w[i] = log_size + self->df * log(max_double(w[i], 0));
  }
}

double power_original_time(draw_state *source, const proposal *request) {
  const power_model *self = (const power_model *)source->law;
  return request->arrival * exp(self->df * log(source->mark) - self->log_constant -
                                log_moment_at(self, request->site));
}
