#include "probability/sketch.h"

#include "core/special.h"
#include "probability/mills.h"
#include "random/gamma.h"
#include "random/truncated.h"

/* A descent ends after so many steps, or when no bound is within so many standard deviations. */
#define MAX_DESCENT 40
#define LOOSE_CUT 2.5

sketch sketch_new(job *work, int sites) {
  const size_t n = sites + 1;
  return (sketch){.order = JOB_NEW(work, n, int),
                  .columns = JOB_NEW(work, n * n, double),
                  .open = JOB_NEW(work, n, double),
                  .mean = JOB_NEW(work, n, double),
                  .variance = JOB_NEW(work, n, double),
                  .bound = JOB_NEW(work, n, double),
                  .next = {.rows = JOB_NEW(work, STRIP_ROWS * n, double),
                           .taken = JOB_NEW(work, STRIP_ROWS * n, double)},
                  .noise = JOB_NEW(work, n, double),
                  .weight = JOB_NEW(work, n + 2, double),
                  .terms = JOB_NEW(work, n + 2, const double *)};
}

static double *column_of(const sketch *self, int step) {
  return self->columns + (size_t)step * self->net->size;
}

void sketch_start(sketch *self, const network *net, int anchor) {
  const gaussian_functions *law = net->law;
  const double *gamma = network_row(net, net->gamma, anchor);
  const double level = law->df > 0 ? 1 : net->log_level[anchor];
  self->net = net;
  self->anchor = anchor;
  self->hits = self->known = self->next.count = 0;
  self->form = self->log_scale = 0;
  self->log_jacobian = network_log_rate(net, anchor);
  for (int i = 0; i < net->size; i++) {
    self->open[i] = i != anchor;
    self->mean[i] = level - gamma[i];
    self->variance[i] = residual_covariance(law->gamma->sill, gamma[i], gamma[i], 0);
  }
  for (int i = 0; i < net->count; i++)
    self->bound[i] = law->df > 0 ? exp(network_lead(net, i, anchor)) : net->log_level[i];
  self->bound[net->count] = 0;
}

void sketch_foresee(sketch *self, int count, const int *site) {
  foresight *next = &self->next;
  next->count = sketch_lot(self) > 1 && count > STRIP_ROWS / 4 ? count : 0;
  if (next->count == 0) return;
  next->known = self->known;
  for (int j = 0; j < count; j++) next->site[j] = site[j];
  for (int t = 0; t < self->known; t++) {
    for (int j = 0; j < STRIP_ROWS; j++)
      next->rows[t * STRIP_ROWS + j] = j < count ? column_of(self, t)[site[j]] : 0;
  }
  kernels->multiply(&(strip_product){.rows = STRIP_ROWS,
                                     .columns = self->net->size,
                                     .depth = self->known,
                                     .a = next->rows,
                                     .b = self->columns,
                                     .b_row = self->net->size,
                                     .b_column = 1,
                                     .c = next->taken,
                                     .c_column = STRIP_ROWS,
                                     .sign = 1,
                                     .kind = PRODUCT_REPLACING},
                    NULL);
}

void sketch_covariances(const sketch *self, int variable, double *out) {
  const network *net = self->net;
  const foresight *next = &self->next;
  const double *gamma = network_row(net, net->gamma, self->anchor);
  int slot = next->count - 1, terms = 2;
  while (slot >= 0 && next->site[slot] != variable) slot--;
  self->terms[0] = gamma;
  self->weight[0] = network_correlation(net, gamma[variable]);
  self->terms[1] = network_row(net, net->gamma, variable);
  self->weight[1] = -1;
  for (int t = slot < 0 ? 0 : next->known; t < self->known; t++) {
    self->terms[terms] = column_of(self, t);
    self->weight[terms++] = -column_of(self, t)[variable];
  }
  kernels->combine(net->size, terms, self->terms, self->weight, gamma[variable], out);
  for (int i = 0; slot >= 0 && i < net->size; i++) out[i] -= next->taken[i * STRIP_ROWS + slot];
  SIMD
  for (int i = 0; i < net->size; i++) out[i] *= self->open[i];
}

/* Rounding must not leave less variance than all the other variables would. */
static double sd_at(const sketch *self, int i) {
  const network *net = self->net;
  return sqrt(max_double(self->variance[i], 1 / network_row(net, net->precision, i)[i]));
}

static void reveal(sketch *self, int variable, double value) {
  double *restrict column = column_of(self, self->known);
  double *restrict mean = self->mean, *restrict variance = self->variance;
  const double sd = sd_at(self, variable), inverse = 1 / sd, score = (value - mean[variable]) / sd;
  sketch_covariances(self, variable, column);
  SIMD
  for (int i = 0; i < self->net->size; i++) {
    column[i] *= inverse;
    mean[i] += score * column[i];
    variance[i] -= column[i] * column[i];
  }
  column[variable] = sd;
  mean[variable] = value;
  self->open[variable] = 0;
  self->order[self->known++] = variable;
}

/* Of the bound per unit of log observation. */
static double log_stretch(const sketch *self, int site) {
  const double df = self->net->law->df;
  return df > 0 ? network_lead(self->net, site, self->anchor) - log(df) : 0;
}

void sketch_hit(sketch *self, int site) {
  const double sd = sd_at(self, site), score = (self->bound[site] - self->mean[site]) / sd;
  self->form += score * score;
  self->log_jacobian += log_stretch(self, site) - log(sd);
  self->hits++;
  reveal(self, site, self->bound[site]);
}

void sketch_hit_all(sketch *self, int count, const int *site) {
  for (int done = 0; done < count;) {
    const int end = min_int(count, done + sketch_lot(self));
    sketch_foresee(self, end - done, site + done);
    while (done < end) sketch_hit(self, site[done++]);
  }
}

double sketch_log_intensity(const sketch *self) {
  const double df = sketch_df(self);
  if (self->hits == 0) return self->log_jacobian;
  if (self->net->law->df == 0)
    return self->log_jacobian - 0.5 * self->form - self->hits * M_LN_SQRT_2PI;
  return self->log_jacobian + lgammafn(0.5 * df) - lgammafn(0.5 * (df - self->hits)) -
         self->hits * M_LN_SQRT_PI - 0.5 * df * log1p(self->form);
}

double sketch_log_odds(const sketch *self, int site) {
  const double w = self->net->law->df > 0 ? sqrt(sketch_df(self) / (1 + self->form)) : 1;
  const double sd = sd_at(self, site) / w;
  return mills_log_hazard((self->bound[site] - self->mean[site]) / sd) + log_stretch(self, site) -
         log(sd);
}

void sketch_scale(sketch *self, double w) {
  const network *net = self->net;
  if (net->law->df == 0) return;
  multiply(net->size, w, self->mean);
  multiply(net->count, w, self->bound);
  self->bound[net->count] = net->law->threshold;
  self->log_scale = log(w) - net->log_level[self->anchor];
}

/* The open variable whose bound is the fewest standard deviations above its mean; -1 if loose. */
static int tightest(const sketch *self) {
  double least = LOOSE_CUT * LOOSE_CUT;
  int found = -1;
  for (int i = 0; i < self->net->size; i++) {
    const double room = self->bound[i] - self->mean[i], square = room * fabs(room);
    if (square < least * self->variance[i] && self->open[i] > 0 && self->variance[i] > 0) {
      least = square / self->variance[i];
      found = i;
    }
  }
  return found;
}

/* The way down depends only on the values met so far, so `old` retraces the one that drew it. */
static double descend(sketch *self, rng *stream, const event *old, double least) {
  double log_weight = sketch_log_intensity(self);
  for (int step = 0; step < MAX_DESCENT && log_weight >= least; step++) {
    const int i = tightest(self);
    if (i < 0) break;
    const double sd = sd_at(self, i);
    log_weight += log_normal_below((self->bound[i] - self->mean[i]) / sd);
    if (!(log_weight >= least)) break;
    reveal(self, i,
           old ? old->value[i] : rng_normal_below(stream, self->mean[i], sd, self->bound[i]));
  }
  return log_weight >= least ? log_weight : -INFINITY;
}

double sketch_descend(sketch *self, rng *stream, double least) {
  if (self->net->law->df > 0) {
    const gamma_law half_square = gamma_with_shape(0.5 * sketch_df(self));
    sketch_scale(self, sqrt(2 * rng_gamma(stream, &half_square) / (1 + self->form)));
  }
  return descend(self, stream, NULL, least);
}

double sketch_follow(sketch *self, const event *old, double least) {
  sketch_scale(self, old->value[self->anchor]);
  return descend(self, NULL, old, least);
}

/* Kriging, one known variable at a time. */
void sketch_draw_deviations(const sketch *self, rng *stream, double *out) {
  const int n = self->net->size;
  network_draw_residuals(self->net, stream, self->anchor, self->noise, out);
  for (int t = 0; t < self->known; t++) {
    const double *column = column_of(self, t);
    kernels->add_scaled(n, -out[self->order[t]] / column[self->order[t]], column, out);
  }
  for (int i = 0; i < n; i++) out[i] *= self->open[i];
}

bool sketch_write(const sketch *self, const double *deviation, event *out) {
  bool below = true;
  for (int i = 0; i < self->net->size; i++) {
    const double value = self->mean[i] + deviation[i];
    below &= value <= self->bound[i];
    out->value[i] = min_double(value, self->bound[i]);
    out->bound[i] = self->bound[i];
  }
  out->log_scale = self->log_scale;
  return below;
}

bool sketch_complete(const sketch *self, rng *stream, event *out) {
  sketch_draw_deviations(self, stream, out->value);
  return sketch_write(self, out->value, out);
}
