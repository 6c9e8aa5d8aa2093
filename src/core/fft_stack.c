#include "core/fft_stack.h"

#include <string.h>

#include "core/numeric.h"

static size_t array_length(const fft_stack *self) {
  return ((size_t)self->along.length * self->size[1] + 9) * FFT_LANES;
}

size_t fft_stack_length(const fft_stack *self) {
  return 4 * array_length(self);
}

complex_array fft_stack_input(const fft_stack *self, double *scratch) {
  return (complex_array){scratch, scratch + array_length(self)};
}

static complex_array spare_array(const fft_stack *self, double *scratch) {
  return fft_stack_input(self, scratch + 2 * array_length(self));
}

static complex_array shifted(complex_array x, size_t by) {
  return (complex_array){x.re + by, x.im + by};
}

static void prepare_convolution(job *work, fft_stack *self) {
  const int n = self->size[0], padded = self->along.length;
  double *scratch = JOB_NEW(work, fft_stack_length(self), double);
  memset(scratch, 0, fft_stack_length(self) * sizeof(double));
  const complex_array x = fft_stack_input(self, scratch);
  self->chirp = (complex_array){JOB_NEW(work, n, double), JOB_NEW(work, n, double)};
  self->response = (complex_array){JOB_NEW(work, padded, double), JOB_NEW(work, padded, double)};
  for (int k = 0; k < n; k++) {
    const double angle = acos(-1.0) * (double)((int64_t)k * k % (2 * n)) / n;
    const size_t at = (size_t)k * FFT_LANES, mirror = (size_t)((padded - k) % padded) * FFT_LANES;
    x.re[at] = x.re[mirror] = self->chirp.re[k] = cos(angle);
    x.im[at] = x.im[mirror] = sin(angle);
    self->chirp.im[k] = -sin(angle);
  }
  fft_lines(&self->along, 1, x, spare_array(self, scratch));
  for (int k = 0; k < padded; k++) {
    self->response.re[k] = x.re[(size_t)k * FFT_LANES] / padded;
    self->response.im[k] = x.im[(size_t)k * FFT_LANES] / padded;
  }
}

fft_stack fft_stack_new(job *work, const int size[2]) {
  const bool direct = fft_is_direct(size[0]);
  fft_stack self = {.size = {size[0], size[1]},
                    .along = fft_axis_new(work, direct ? size[0] : fft_length(2 * size[0] - 1))};
  if (size[1] > 1) self.whole = fft_axis_new(work, size[0] * size[1]);
  if (!direct) prepare_convolution(work, &self);
  return self;
}

static void turn(int n, complex_array factor, complex_array x) {
  for (int k = 0; k < n; k++, x = shifted(x, FFT_LANES)) {
    const double a = factor.re[k], b = factor.im[k];
    SIMD
    for (int lane = 0; lane < FFT_LANES; lane++) {
      const double re = x.re[lane], im = x.im[lane];
      x.re[lane] = a * re - b * im;
      x.im[lane] = a * im + b * re;
    }
  }
}

/* Exchanging the real and imaginary parts, before and after, inverts a transform. */
static complex_array exchanged(complex_array x) {
  return (complex_array){x.im, x.re};
}

static void convolve(const fft_stack *self, complex_array x, complex_array spare) {
  const size_t n = self->size[0], padding = (self->along.length - n) * FFT_LANES * sizeof(double);
  turn((int)n, self->chirp, x);
  memset(x.re + n * FFT_LANES, 0, padding);
  memset(x.im + n * FFT_LANES, 0, padding);
  fft_lines(&self->along, 1, x, spare);
  turn(self->along.length, self->response, x);
  fft_lines(&self->along, 1, exchanged(x), spare);
  turn((int)n, self->chirp, x);
}

complex_array fft_stack_run(const fft_stack *self, double *scratch) {
  const complex_array x = fft_stack_input(self, scratch), spare = spare_array(self, scratch);
  if (self->chirp.re) {
    convolve(self, x, spare);
    return x;
  }
  for (int y = 0; y < self->size[1]; y++) {
    fft_lines(&self->along, 1, shifted(x, (size_t)y * self->size[0] * FFT_LANES), spare);
  }
  if (self->size[1] > 1) fft_lines(&self->whole, self->size[0], x, spare);
  return x;
}
