#include "core/fft.h"

#include <limits.h>
#include <string.h>

#include "core/numeric.h"

typedef struct {
  double *re, *im;
} complex_array;

int fft_length(int n) {
  static const int odd_parts[] = {1, 3, 5, 9, 15, 25, 27, 45, 0};
  int64_t least = INT_MAX;
  for (const int *odd = odd_parts; *odd; odd++) {
    int64_t length = *odd;
    while (length < n) length *= 2;
    if (length < least) least = length;
  }
  return (int)least;
}

static fft_axis axis_new(job *work, int length) {
  const fft_axis self = {length, JOB_NEW(work, length, double), JOB_NEW(work, length, double)};
  for (int k = 0; k < length; k++) {
    self.cosine[k] = cos(2 * acos(-1.0) * k / length);
    self.sine[k] = -sin(2 * acos(-1.0) * k / length);
  }
  return self;
}

fft_plan fft_plan_new(job *work, const int size[2], const int keep[2]) {
  return (fft_plan){axis_new(work, size[0]), axis_new(work, size[1]), keep[0], keep[1]};
}

/* One butterfly of a pass: inputs lie `gap` apart and outputs `run` apart, each `run` long. */
typedef struct {
  complex_array in, out;
  size_t gap, run, turn; /* output k is turned by entry k * turn of the axis's table */
} butterfly;

static inline void butterfly_of_four(const fft_axis *axis, butterfly b) {
  const double *restrict xr = b.in.re, *restrict xi = b.in.im;
  double *restrict yr = b.out.re, *restrict yi = b.out.im;
  const size_t g = b.gap, n = b.run;
  const double c1 = axis->cosine[b.turn], s1 = axis->sine[b.turn];
  const double c2 = axis->cosine[2 * b.turn], s2 = axis->sine[2 * b.turn];
  const double c3 = axis->cosine[3 * b.turn], s3 = axis->sine[3 * b.turn];
  SIMD
  for (size_t q = 0; q < n; q++) {
    const double even_r = xr[q] + xr[q + 2 * g], even_i = xi[q] + xi[q + 2 * g];
    const double odd_r = xr[q + g] + xr[q + 3 * g], odd_i = xi[q + g] + xi[q + 3 * g];
    const double near_r = xr[q] - xr[q + 2 * g], near_i = xi[q] - xi[q + 2 * g];
    const double far_r = xi[q + g] - xi[q + 3 * g], far_i = xr[q + 3 * g] - xr[q + g];
    yr[q] = even_r + odd_r;
    yi[q] = even_i + odd_i;
    yr[q + n] = c1 * (near_r + far_r) - s1 * (near_i + far_i);
    yi[q + n] = c1 * (near_i + far_i) + s1 * (near_r + far_r);
    yr[q + 2 * n] = c2 * (even_r - odd_r) - s2 * (even_i - odd_i);
    yi[q + 2 * n] = c2 * (even_i - odd_i) + s2 * (even_r - odd_r);
    yr[q + 3 * n] = c3 * (near_r - far_r) - s3 * (near_i - far_i);
    yi[q + 3 * n] = c3 * (near_i - far_i) + s3 * (near_r - far_r);
  }
}

static inline void butterfly_of_any(const fft_axis *axis, int radix, butterfly b) {
  for (int k = 0; k < radix; k++) {
    double *restrict yr = b.out.re + k * b.run, *restrict yi = b.out.im + k * b.run;
    for (int r = 0; r < radix; r++) {
      size_t entry = k * b.turn + (size_t)(k * r % radix) * (axis->length / radix);
      if (entry >= (size_t)axis->length) entry -= axis->length;
      const double c = axis->cosine[entry], s = axis->sine[entry];
      const double *restrict xr = b.in.re + r * b.gap, *restrict xi = b.in.im + r * b.gap;
      if (r == 0) {
        memset(yr, 0, b.run * sizeof(double));
        memset(yi, 0, b.run * sizeof(double));
      }
      SIMD
      for (size_t q = 0; q < b.run; q++) {
        yr[q] += c * xr[q] - s * xi[q];
        yi[q] += c * xi[q] + s * xr[q];
      }
    }
  }
}

/* Returns the one of the two arrays that holds the result. */
AVX2_IF_PRESENT static complex_array transform_lines(const fft_axis *axis, complex_array x,
                                                     complex_array spare) {
  size_t stride = 1;
  for (int n = axis->length; n > 1;) {
    const int radix = n % 4 == 0 ? 4 : n % 2 == 0 ? 2 : n % 3 == 0 ? 3 : 5;
    const size_t run = stride * FFT_LANES;
    n /= radix;
    for (size_t j = 0; j < (size_t)n; j++) {
      const butterfly b = {{x.re + j * run, x.im + j * run},
                           {spare.re + j * radix * run, spare.im + j * radix * run},
                           n * run,
                           run,
                           j * stride};
      if (radix == 4) {
        butterfly_of_four(axis, b);
      } else {
        butterfly_of_any(axis, radix, b);
      }
    }
    const complex_array done = spare;
    spare = x;
    x = done;
    stride *= radix;
  }
  return x;
}

/* The padding keeps the arrays from evicting each other. */
static size_t strip_length(int length) {
  return (size_t)(length + 9) * FFT_LANES;
}

size_t fft_scratch_length(const fft_plan *plan) {
  return 4 * strip_length(max_int(plan->x.length, plan->y.length)) +
         (size_t)2 * ceil_div(plan->keep_x, FFT_LANES) * FFT_LANES * plan->y.length;
}

static complex_array strip_at(double *strips, size_t length, int index) {
  return (complex_array){strips + 2 * index * length, strips + (2 * index + 1) * length};
}

void fft_run(const fft_plan *plan, job *work, fft_source *source, void *data, double *scratch,
             double *re, double *im) {
  const size_t line = strip_length(max_int(plan->x.length, plan->y.length));
  const size_t column = (size_t)plan->y.length * FFT_LANES;
  const complex_array first = strip_at(scratch, line, 0), spare = strip_at(scratch, line, 1);
  double *columns = scratch + 4 * line;
  const int strips = ceil_div(plan->keep_x, FFT_LANES);
  for (int y = 0; y < plan->y.length && !job_stopped(work); y += FFT_LANES) {
    const int lanes = min_int(FFT_LANES, plan->y.length - y);
    if (lanes < FFT_LANES) memset(scratch, 0, 2 * line * sizeof(double));
    source(data, y, lanes, first.re, first.im);
    const complex_array done = transform_lines(&plan->x, first, spare);
    for (int x = 0; x < strips * FFT_LANES; x++) {
      const complex_array to = strip_at(columns, column, x / FFT_LANES);
      const size_t from = (size_t)min_int(x, plan->keep_x - 1) * FFT_LANES;
      for (int lane = 0; lane < lanes; lane++) {
        to.re[(size_t)(y + lane) * FFT_LANES + x % FFT_LANES] = done.re[from + lane];
        to.im[(size_t)(y + lane) * FFT_LANES + x % FFT_LANES] = done.im[from + lane];
      }
    }
  }
  for (int s = 0; s < strips && !job_stopped_by(work, 8 * s + 7); s++) {
    const complex_array done = transform_lines(&plan->y, strip_at(columns, column, s), spare);
    const size_t bytes = min_int(FFT_LANES, plan->keep_x - s * FFT_LANES) * sizeof(double);
    for (size_t y = 0; y < (size_t)plan->keep_y; y++) {
      const size_t at = y * plan->keep_x + (size_t)s * FFT_LANES;
      memcpy(re + at, done.re + y * FFT_LANES, bytes);
      if (im) memcpy(im + at, done.im + y * FFT_LANES, bytes);
    }
  }
}
