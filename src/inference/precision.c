#include "inference/precision.h"

#include <string.h>

#include "core/numeric.h"
#include "gaussian/cholesky.h"

/* A smaller share of an increment's variance, given the earlier ones, is rounding. */
#define LEAST_SHARE 1e-12

/* So many strips are taken together, which then share what they read. */
#define GROUP 4

typedef struct {
  job *work;
  const variogram *gamma;
  precision *result;
  triangle factor;
  double *buffers; /* a column for each thread */
} inversion;

static double *entry_at(const precision *self, int i, int j) {
  return self->strips + ((size_t)(i / STRIP_ROWS) * self->n + j) * STRIP_ROWS + i % STRIP_ROWS;
}

static void fill_covariances(void *data, int strip, int thread) {
  const inversion *task = data;
  const double *to_last = task->result->to_last;
  double *buffer = task->buffers + (size_t)thread * task->result->n;
  for (int i = strip * STRIP_ROWS; i < min_int((strip + 1) * STRIP_ROWS, task->factor.n); i++) {
    const double *between = variogram_column(task->gamma, i, 0, i + 1, buffer);
    for (int j = 0; j <= i; j++) {
      *triangle_at(task->factor, i, j) = residual_covariance(0, to_last[i], to_last[j], between[j]);
    }
  }
}

/* Rows of the transposed inverse of the factor, from their diagonal on. */
static void invert_factor(void *data, int group, int thread) {
  (void)thread;
  const inversion *task = data;
  const triangle l = task->factor;
  const int top = group * GROUP * STRIP_ROWS;
  for (int j = top; j < l.n && !job_stopped(task->work); j += STRIP_ROWS) {
    const int size = min_int(STRIP_ROWS, l.n - j);
    for (int row = top; row <= j && row < top + GROUP * STRIP_ROWS; row += STRIP_ROWS) {
      double *x = entry_at(task->result, row, j);
      kernels->multiply(&(strip_product){STRIP_ROWS, size, j - row,
                                         entry_at(task->result, row, row), triangle_at(l, j, row),
                                         STRIP_ROWS, 1, x, STRIP_ROWS, -1, PRODUCT_REPLACING},
                        NULL);
      for (int k = 0; row == j && k < size; k++) x[k * STRIP_ROWS + k] = 1;
      kernels->divide(size, triangle_at(l, j, j), x);
    }
  }
}

/* Their products with each other take the place of the factor. */
static void square_inverse(void *data, int group, int thread) {
  (void)thread;
  const inversion *task = data;
  const int n = task->factor.n, top = group * GROUP * STRIP_ROWS;
  const int bottom = min_int(top + GROUP * STRIP_ROWS, n);
  for (int j = 0; j < bottom && !job_stopped(task->work); j += STRIP_ROWS) {
    for (int row = max_int(top, j); row < bottom; row += STRIP_ROWS) {
      kernels->multiply(&(strip_product){STRIP_ROWS, min_int(STRIP_ROWS, n - j), n - row,
                                         entry_at(task->result, row, row),
                                         entry_at(task->result, j, row), STRIP_ROWS, 1,
                                         triangle_at(task->factor, row, j), STRIP_ROWS, 1,
                                         PRODUCT_REPLACING},
                        NULL);
    }
  }
}

/* Both triangles, and the last site's row and column. */
static void spread_out(triangle inverse, precision *self) {
  const int last = inverse.n;
  double corner = 0;
  for (int top = 0; top < self->n; top += STRIP_ROWS) {
    const int rows = min_int(STRIP_ROWS, last - top);
    double *strip = entry_at(self, top, 0), *sums = entry_at(self, top, last);
    memset(strip, 0, (size_t)self->n * STRIP_ROWS * sizeof(double));
    for (int j = 0; j < last; j++) {
      for (int r = 0; r < rows; r++) {
        const double value = *triangle_at(inverse, max_int(top + r, j), min_int(top + r, j));
        strip[(size_t)j * STRIP_ROWS + r] = value;
        sums[r] -= value;
      }
    }
  }
  for (int j = 0; j < last; j++) {
    corner -= *entry_at(self, last, j) = *entry_at(self, j, last);
    self->trace += *entry_at(self, j, j);
  }
  self->trace += *entry_at(self, last, last) = corner;
}

precision precision_new(job *work, const variogram *gamma) {
  const int n = gamma->sites.n, last = n - 1, groups = ceil_div(last, GROUP * STRIP_ROWS);
  precision self = {.n = n, .to_last = JOB_NEW(work, n, double)};
  inversion task = {work, gamma, &self,
                    (triangle){last, JOB_NEW(work, triangle_length(last), double)},
                    JOB_NEW(work, (size_t)n * work->threads, double)};
  for (int i = 0; i < n; i++) self.to_last[i] = variogram_at(gamma, i, last);
  triangle_clear_padding(task.factor);
  job_run(work, ceil_div(last, STRIP_ROWS), fill_covariances, &task);
  if (!cholesky(work, task.factor)) return self;
  for (int i = 0; i < last; i++) {
    const double sd = *triangle_at(task.factor, i, i);
    if (!(sd * sd > LEAST_SHARE * self.to_last[i])) return self;
    self.log_determinant += log(sd);
  }
  self.strips = JOB_NEW(work, (size_t)ceil_div(n, STRIP_ROWS) * STRIP_ROWS * n, double);
  job_run(work, groups, invert_factor, &task);
  job_run(work, groups, square_inverse, &task);
  spread_out(task.factor, &self);
  return self;
}

void precision_column(const precision *self, int site, double *out) {
  for (int i = 0; i < self->n; i++) out[i] = *entry_at(self, site, i);
}

void precision_pull(const precision *self, int count, const double *x, double *out) {
  const int n = self->n;
  for (int row = 0; row < n; row += STRIP_ROWS) {
    kernels->multiply(&(strip_product){min_int(STRIP_ROWS, n - row), count, n,
                                       entry_at(self, row, 0), x, 1, n, out + row, n, -1,
                                       PRODUCT_REPLACING},
                      NULL);
  }
}
