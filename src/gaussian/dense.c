#include "gaussian/dense.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/numeric.h"
#include "random/ziggurat.h"

#define STRIP 64
#define MAX_BATCH 256

typedef struct {
  double smallest, largest;
} span;

typedef struct {
  job *work;
  const variogram *gamma;
  const double *to_origin; /* the variogram between site 0 and every site */
  triangle matrix;
  span *spans; /* of the variogram, for each strip */
} filling;

static const double *origin_column(job *work, const variogram *gamma) {
  return variogram_column(gamma, 0, 0, gamma->sites.n, JOB_NEW(work, gamma->sites.n, double));
}

static span widen(span a, span b) {
  return (span){min_double(a.smallest, b.smallest), max_double(a.largest, b.largest)};
}

static inline span span_of(int n, const double *x) {
  double low[4] = {INFINITY, INFINITY, INFINITY, INFINITY}, high[4] = {0, 0, 0, 0};
  span all = {INFINITY, 0};
  for (int i = 0; i + 4 <= n; i += 4) {
    SIMD
    for (int lane = 0; lane < 4; lane++) {
      low[lane] = min_double(low[lane], x[i + lane]);
      high[lane] = max_double(high[lane], x[i + lane]);
    }
  }
  for (int i = n - n % 4; i < n; i++) all = widen(all, (span){x[i], x[i]});
  for (int lane = 0; lane < 4; lane++) all = widen(all, (span){low[lane], high[lane]});
  return all;
}

WIDE static void fill_strip(void *data, int strip, int thread) {
  (void)thread;
  const filling *task = data;
  const int n = task->matrix.n;
  const double *to_origin = task->to_origin + 1, sill = task->gamma->sill;
  span found = {INFINITY, 0};
  for (int j = strip * STRIP; j < min_int((strip + 1) * STRIP, n); j++) {
    double *column = triangle_column(task->matrix, j) + j;
    const double *gamma = variogram_column(task->gamma, j + 1, j + 1, n - j, column);
    found = widen(found, widen(span_of(n - j - 1, gamma + 1), span_of(1, to_origin + j)));
    SIMD
    for (int i = 0; i < n - j; i++) {
      column[i] = residual_covariance(sill, to_origin[j + i], to_origin[j], gamma[i]);
    }
    job_advance(task->work, n - j);
  }
  task->spans[strip] = found;
}

/* Writes the residual covariances, and returns the span of the variogram between sites. */
static span fill(job *work, const variogram *gamma, triangle matrix) {
  const int strips = ceil_div(matrix.n, STRIP);
  filling task = {work, gamma, origin_column(work, gamma), matrix, JOB_NEW(work, strips, span)};
  job_begin_stage(work, "covariances", (int64_t)matrix.n * (matrix.n + 1) / 2);
  job_run(work, strips, fill_strip, &task);
  span all = {INFINITY, 0};
  for (int i = 0; i < strips; i++) all = widen(all, task.spans[i]);
  return all;
}

static const char *indefinite_reason(const variogram *gamma) {
  if (gamma->sill > 0) {
    return "`correlation` is not positive semi-definite at these sites, so no Gaussian field has "
           "it. Use a valid correlation, such as cor_powexp().";
  }
  return "`variogram` is not conditionally negative definite at these sites, so no Gaussian field "
         "has it. Use a valid semivariogram, such as vario_power().";
}

void dense_factorise(job *work, const variogram *gamma, dense_factor *out) {
  const int n = out->factor.n;
  const span values = fill(work, gamma, out->factor);
  const double unit = DBL_EPSILON * values.largest;
  /* Rounding in the largest covariances must not reach the dependence between close sites. */
  if (values.largest > 1e300 || unit > 1e-6 * max_double(values.smallest, 1)) {
    job_refuse(work, "`variogram` is too large between the farthest sites for double precision: "
                     "over 1e300, or over 4e9 times its value between the closest. Raise `range`, "
                     "or simulate far-apart groups of sites separately.");
    job_check(work);
  }
  out->rank = n;
  out->rounding = 8 * unit;
  for (int i = 0; i < n; i++) out->pivot[i] = i;
  if (cholesky(work, out->factor)) return;

  const double tolerance = (32 + 4 * sqrt(n)) * unit;
  double remainder;
  fill(work, gamma, out->factor);
  out->rank = cholesky_pivoted(work, out->factor, tolerance, out->pivot, &remainder);
  out->rounding = max_double(out->rounding, remainder);
  /* A correlation near 1 carries the rounding of 1, however small the variogram. */
  if (remainder > 1e3 * tolerance + gamma->sill * 1e-11) {
    job_refuse(work, indefinite_reason(gamma));
    job_check(work);
  }
}

typedef struct {
  field base;
  dense_factor factor;
  bool permuted;
  const double *to_origin;
} dense_source;

static void undo_pivoting(const dense_factor *factor, double *residuals, double *scratch) {
  memcpy(scratch, residuals, factor->factor.n * sizeof(double));
  for (int i = 0; i < factor->factor.n; i++) residuals[factor->pivot[i]] = scratch[i];
}

WIDE static void add_origin(int n, double origin, const double *restrict gamma, double *restrict w) {
  SIMD
  for (int i = 0; i < n; i++) w[i] += (1 - gamma[i]) * origin;
}

static void draw(const field *base, job *work, rng *stream, int count, double *out,
                 double *scratch) {
  const dense_source *self = (const dense_source *)base;
  const int n = base->gamma->sites.n, rank = self->factor.rank;
  for (int c = 0; c < count; c++) {
    double *w = out + (size_t)c * n;
    w[0] = 0;
    rng_fill_normal(stream, rank, w + 1);
    memset(w + 1 + rank, 0, (n - 1 - rank) * sizeof(double));
  }
  cholesky_multiply(work, self->factor.factor, rank, count, (block){out + 1, n});
  for (int c = 0; c < count; c++) {
    double *w = out + (size_t)c * n;
    if (self->permuted) undo_pivoting(&self->factor, w + 1, scratch);
    if (base->gamma->sill > 0) add_origin(n, rng_normal(stream), self->to_origin, w);
  }
}

const field *dense_field(job *work, const variogram *gamma, const dense_factor *factor) {
  dense_source *self = JOB_NEW(work, 1, dense_source);
  *self = (dense_source){.base = {gamma, factor->rounding, MAX_BATCH, gamma->sites.n, draw},
                         .factor = *factor,
                         .to_origin = origin_column(work, gamma)};
  for (int i = 0; i < factor->factor.n; i++) self->permuted |= factor->pivot[i] != i;
  return &self->base;
}
