#include "inference/tuple_density.h"

#include "core/numeric.h"
#include "probability/partitions.h"

static double log_partial(tuple_density *self, const int *label, int chosen) {
  differentiator_select(&self->partial, self->count, self->site, self->log_z, label, chosen);
  self->partial.integral.variance = 0;
  const double value = differentiator_log_partial(&self->partial);
  for (int i = 0; self->partial.request.size == 1 && i < self->count; i++) {
    if (label[i] != chosen) continue;
    self->single[i] = value;
    self->single_variance[i] = self->partial.integral.variance;
  }
  return value;
}

static double sum_over_partitions(tuple_density *self) {
  const unsigned all = (1U << self->count) - 1;
  double *variance = self->weight + all + 1;
  for (unsigned set = 1; set <= all; set++) {
    for (int i = 0; i < self->count; i++) self->label[i] = set >> i & 1;
    self->weight[set] = log_partial(self, self->label, 1);
    variance[set] = self->partial.integral.variance;
    if (isnan(self->weight[set]) || job_stopped_by(self->partial.integral.work, set)) return NAN;
  }
  partition_totals(self->count, self->weight, self->total);
  for (unsigned set = 1; set <= all; set++) {
    if (variance[set] == 0) continue;
    const double share = exp(self->weight[set] + self->total[all ^ set] - self->total[all]);
    self->variance += share * share * variance[set];
  }
  return self->total[all];
}

static double product_over_hits(tuple_density *self) {
  double sum = 0;
  for (int i = 0; i < self->count; i++) {
    int earlier = 0;
    while (self->hit[earlier] != self->hit[i]) earlier++;
    if (earlier < i) continue;
    sum += log_partial(self, self->hit, self->hit[i]);
    self->variance += self->partial.integral.variance;
  }
  return sum;
}

/* By Euler's theorem, a max-stable V is the sum of z_i times minus its derivative in z_i. */
static double exponent_of(tuple_density *self) {
  const model *law = self->partial.law;
  if (!is_max_stable(law)) {
    for (int i = 0; i < self->count; i++) self->inverse[i] = exp(-self->log_z[i]);
    return self->count > 1 ? law->exponent(law, self->count, self->site, self->inverse)
                           : self->inverse[0];
  }
  double sum = 0;
  for (int i = 0; i < self->count; i++) self->label[i] = i;
  for (int i = 0; i < self->count; i++) {
    if (isnan(self->single[i])) log_partial(self, self->label, i);
    const double part = exp(self->log_z[i] + self->single[i]);
    self->variance += part * part * self->single_variance[i];
    sum += part;
  }
  return sum;
}

double tuple_log_density(tuple_density *self, bool with_exponent) {
  self->variance = 0;
  for (int i = 0; i < self->count; i++) self->single[i] = self->single_variance[i] = NAN;
  const double partials = self->with_hits ? product_over_hits(self) : sum_over_partitions(self);
  return partials - (with_exponent ? exponent_of(self) : 0);
}

int tuple_density_read(tuple_density *self, const maxima_table *data, int row, int size,
                       const int *site) {
  self->count = 0;
  for (int j = 0; j < size; j++) {
    const size_t cell = (size_t)site[j] * data->rows + row;
    const int i = self->count;
    self->site[i] = site[j];
    self->log_z[i] = data->log_z[cell];
    self->hit[i] = data->hits ? data->hits[cell] : 0;
    self->count += !isnan(self->log_z[i]);
  }
  return self->count;
}

tuple_density *tuple_density_new(job *work, const model *law, int size, bool with_hits,
                                 point_budget wanted) {
  const size_t subsets = with_hits ? 0 : (size_t)1 << size;
  tuple_density *self = JOB_NEW(work, 1, tuple_density);
  *self = (tuple_density){.partial = differentiator_new(work, law, size, wanted),
                          .with_hits = with_hits,
                          .site = JOB_NEW(work, size, int),
                          .hit = JOB_NEW(work, size, int),
                          .label = JOB_NEW(work, size, int),
                          .log_z = JOB_NEW(work, size, double),
                          .inverse = JOB_NEW(work, size, double),
                          .single = JOB_NEW(work, size, double),
                          .single_variance = JOB_NEW(work, size, double),
                          .weight = JOB_NEW(work, 2 * subsets, double),
                          .total = JOB_NEW(work, subsets, double)};
  return self;
}
