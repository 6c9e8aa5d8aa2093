#include "probability/block.h"

#include "core/numeric.h"
#include "core/special.h"

block_law block_law_new(job *work, int count) {
  const size_t n = count;
  return (block_law){.matrix = JOB_NEW(work, n * n, double),
                     .target = JOB_NEW(work, n, double),
                     .gamma = JOB_NEW(work, n, double),
                     .rest = {.covariance = JOB_NEW(work, n * n, double),
                              .slope = JOB_NEW(work, n, double),
                              .shift = JOB_NEW(work, n, double)}};
}

static double *row_of(const block_law *self, int i) {
  return self->matrix + (size_t)i * self->n;
}

static double log_moment(const gaussian_functions *law, int site) {
  return law->log_moment ? law->log_moment[site] : 0;
}

/* The log of the ratio of the field at a site of the request to that at its anchor. */
static double lead_of(const gaussian_functions *law, const block_request *at, int i) {
  const double lead = at->log_z[i] - at->log_z[0];
  if (law->df == 0) return lead;
  return (lead + log_moment(law, at->site[i]) - log_moment(law, at->site[0])) / law->df;
}

/* Fills the targets and the covariances, and returns the log Jacobian from targets to values. */
static double describe(block_law *self, const gaussian_functions *law, const block_request *at) {
  const variogram *gamma = law->gamma;
  const int anchor = at->site[0], sites = at->count - 1;
  double log_jacobian = -2 * at->log_z[0] - log_moment(law, anchor);
  for (int i = 0; i < self->n; i++) {
    const int site = i < sites ? at->site[i + 1] : gamma->sites.n;
    const double own = self->gamma[i] = variogram_at(gamma, site, anchor);
    for (int j = 0; j <= i; j++) {
      const double between = j == i ? 0 : variogram_at(gamma, site, at->site[j + 1]);
      const double sign = i < sites || j == i ? 1 : -1;
      row_of(self, i)[j] = sign * residual_covariance(gamma->sill, own, self->gamma[j], between);
    }
    if (i == sites) {
      self->target[i] = 1 - own;
      continue;
    }
    const double lead = lead_of(law, at, i + 1);
    self->target[i] = (law->df > 0 ? expm1(min_double(lead - self->excess, 250)) : lead) + own;
    if (i < self->fixed) log_jacobian += (law->df > 0 ? lead - log(law->df) : 0) - at->log_z[i + 1];
  }
  return log_jacobian;
}

/* Factors the block's columns. Its targets become independent scores, and the other targets lose
 * their mean. Returns the log determinant of the factor. */
static double eliminate(block_law *self) {
  double log_determinant = 0;
  for (int i = 0; i < self->n; i++) {
    double *row = row_of(self, i);
    const int known = min_int(i, self->fixed);
    for (int j = 0; j < known; j++) {
      row[j] = (row[j] - dot(j, row, row_of(self, j))) / row_of(self, j)[j];
    }
    self->target[i] -= dot(known, row, self->target);
    if (i >= self->fixed) continue;
    const double variance = row[i] - dot(i, row, row);
    row[i] = variance > 1e-13 * row[i] ? sqrt(variance) : NAN;
    self->target[i] /= row[i];
    log_determinant += log(row[i]);
  }
  return log_determinant;
}

static void set_rest(block_law *self, double df, double threshold) {
  const int fixed = self->fixed;
  const size_t dim = self->rest.dim = self->n - fixed;
  self->rest.df = df;
  for (size_t i = 0; i < dim; i++) {
    const double *row = row_of(self, fixed + (int)i);
    for (size_t j = 0; j <= i; j++) {
      self->rest.covariance[i * dim + j] = self->rest.covariance[j * dim + i] =
          row[fixed + j] - dot(fixed, row, row_of(self, fixed + (int)j));
    }
    self->rest.slope[i] = self->target[fixed + i] * self->radius_to_w;
    self->rest.shift[i] = i + 1 == dim ? threshold : 0;
  }
}

void block_law_set(block_law *self, const gaussian_functions *law, const block_request *at) {
  const int fixed = self->fixed = at->size - 1;
  self->n = at->count - 1 + (law->gamma->latent != NULL);
  self->excess = 0;
  for (int i = 1; law->df > 0 && i < at->size; i++) {
    self->excess = max_double(self->excess, lead_of(law, at, i) - 200);
  }
  self->log_intensity = describe(self, law, at);
  self->log_intensity -= eliminate(self);
  const double form = dot(fixed, self->target, self->target), df = law->df + at->size;
  self->radius_to_w = law->df > 0 ? 1 / sqrt(1 + form) : 1;
  if (law->df == 0) {
    self->log_intensity -= 0.5 * form + fixed * M_LN_SQRT_2PI;
  } else if (fixed > 0) {
    self->log_intensity += lgammafn(0.5 * df) - lgammafn(0.5 * (law->df + 1)) -
                           fixed * M_LN_SQRT_PI - df * (0.5 * log1p(form) + self->excess);
  }
  set_rest(self, law->df > 0 ? df : 0, law->threshold);
}

double block_law_residuals(const block_law *self, double r, double *x) {
  const double w = r * self->radius_to_w;
  for (int i = self->n - 1; i >= 0; i--) {
    const double mean = w * dot(min_int(i + 1, self->fixed), row_of(self, i), self->target);
    x[i] = mean + (i < self->fixed ? 0 : x[i - self->fixed]);
  }
  return w * exp(-self->excess);
}
