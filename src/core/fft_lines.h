/* Discrete Fourier transforms of FFT_LANES lines at once, by Stockham's algorithm.
 *
 * Element k of a line is at k FFT_LANES + lane, which keeps the inner loops contiguous. */
#ifndef MAXSIM_FFT_LINES_H
#define MAXSIM_FFT_LINES_H

#include "core/job.h"
#include "kernel/kernels.h"

#define FFT_LANES KERNEL_LINES

typedef struct {
  double *re, *im;
} complex_array;

/* For a length with no prime factor above 5. */
typedef struct {
  int length;
  double *cosine, *sine;
} fft_axis;

/* The least quick length from n <= 2^30 on. */
int fft_length(int n);

bool fft_is_direct(int n);

fft_axis fft_axis_new(job *work, int length);

/* Transforms the `runs` interleaved sequences of each line of x, in place. */
void fft_lines(const fft_axis *axis, int runs, complex_array x, complex_array spare);

#endif
