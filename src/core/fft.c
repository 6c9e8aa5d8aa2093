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

/* Large radices make few passes through the cache. 0 if none divides n. */
static int next_radix(int n) {
  static const int radices[] = {10, 8, 6, 4, 5, 3, 2, 0};
  const int *radix = radices;
  while (*radix && n % *radix) radix++;
  return n == 16 ? 4 : *radix;
}

/* Returns the one of the two arrays that holds the result. */
static complex_array transform_lines(const fft_axis *axis, complex_array x, complex_array spare) {
  for (int done = 1; done < axis->length;) {
    const int radix = next_radix(axis->length / done);
    kernels->fourier(&(fourier_pass){axis->length, radix, done, axis->cosine, axis->sine, x.re,
                                     x.im, spare.re, spare.im});
    const complex_array result = spare;
    spare = x;
    x = result;
    done *= radix;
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
  if (strips * FFT_LANES > plan->x.length) memset(scratch, 0, 4 * line * sizeof(double));
  for (int y = 0; y < plan->y.length && !job_stopped(work); y += FFT_LANES) {
    const int lanes = min_int(FFT_LANES, plan->y.length - y);
    if (lanes < FFT_LANES) memset(scratch, 0, 2 * line * sizeof(double));
    source(data, y, lanes, first.re, first.im);
    const complex_array done = transform_lines(&plan->x, first, spare);
    /* The last strip may take lines beyond the end, which are transformed and never read. */
    for (int s = 0; s < strips; s++) {
      const complex_array to = strip_at(columns, column, s);
      const size_t from = (size_t)s * FFT_LANES * FFT_LANES, at = (size_t)y * FFT_LANES;
      kernels->interleave(lanes, done.re + from, FFT_LANES, to.re + at);
      kernels->interleave(lanes, done.im + from, FFT_LANES, to.im + at);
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
