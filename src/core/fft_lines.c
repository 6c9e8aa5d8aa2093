#include "core/fft_lines.h"

#include <limits.h>
#include <math.h>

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

fft_axis fft_axis_new(job *work, int length) {
  const fft_axis self = {length, JOB_NEW(work, length, double), JOB_NEW(work, length, double)};
  for (int k = 0; k < length; k++) {
    self.cosine[k] = cos(2 * acos(-1.0) * k / length);
    self.sine[k] = -sin(2 * acos(-1.0) * k / length);
  }
  return self;
}

/* Large radices make few passes through the cache. 0 if none divides n. */
static int next_radix(int n) {
  static const int radices[] = {10, 8, 6, 4, 5, 3, 2, 0};
  const int *radix = radices;
  while (*radix && n % *radix) radix++;
  return n == 16 ? 4 : *radix;
}

bool fft_is_direct(int n) {
  while (next_radix(n)) n /= next_radix(n);
  return n == 1;
}

void fft_lines(const fft_axis *axis, int runs, complex_array x, complex_array spare) {
  complex_array from = x;
  for (int done = runs; done < axis->length;) {
    const int radix = next_radix(axis->length / done);
    const complex_array to = from.re == x.re && done * radix < axis->length ? spare : x;
    kernels->fourier(&(fourier_pass){axis->length, radix, done, axis->cosine, axis->sine, from.re,
                                     from.im, to.re, to.im, 0});
    from = to;
    done *= radix;
  }
}
