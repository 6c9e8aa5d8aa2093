#include "core/fft.h"

#include <string.h>

#include "core/numeric.h"

fft_plan fft_plan_new(job *work, const int size[2], const int keep[2]) {
  return (fft_plan){fft_axis_new(work, size[0]), fft_axis_new(work, size[1]), keep[0], keep[1]};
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
    const complex_array done = fft_lines(&plan->x, 1, first, spare);
    /* The last strip may take lines beyond the end, which are transformed and never read. */
    for (int s = 0; s < strips; s++) {
      const complex_array to = strip_at(columns, column, s);
      const size_t from = (size_t)s * FFT_LANES * FFT_LANES, at = (size_t)y * FFT_LANES;
      kernels->interleave(lanes, done.re + from, FFT_LANES, to.re + at);
      kernels->interleave(lanes, done.im + from, FFT_LANES, to.im + at);
    }
  }
  for (int s = 0; s < strips && !job_stopped_by(work, 8 * s + 7); s++) {
    const complex_array done = fft_lines(&plan->y, 1, strip_at(columns, column, s), spare);
    const size_t bytes = min_int(FFT_LANES, plan->keep_x - s * FFT_LANES) * sizeof(double);
    for (size_t y = 0; y < (size_t)plan->keep_y; y++) {
      const size_t at = y * plan->keep_x + (size_t)s * FFT_LANES;
      memcpy(re + at, done.re + y * FFT_LANES, bytes);
      if (im) memcpy(im + at, done.im + y * FFT_LANES, bytes);
    }
  }
}

typedef struct {
  const double *x;
  size_t width;
} real_input;

static void copy_input(void *data, int y, int lanes, double *re, double *im) {
  const real_input *self = data;
  const double *lines = self->x + y * self->width;
  memset(im, 0, self->width * FFT_LANES * sizeof(double));
  if (lanes == FFT_LANES) kernels->interleave((int)self->width, lines, self->width, re);
  for (size_t x = 0; lanes < FFT_LANES && x < self->width; x++) {
    for (int lane = 0; lane < lanes; lane++)
      re[x * FFT_LANES + lane] = lines[lane * self->width + x];
  }
}

void fft_run_real(const fft_plan *plan, job *work, const double *x, double *scratch, double *re,
                  double *im) {
  fft_run(plan, work, copy_input, &(real_input){x, plan->x.length}, scratch, re, im);
}
