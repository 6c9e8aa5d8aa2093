/* Two-dimensional discrete Fourier transforms, for sides with no prime factor above 5.
 *
 * Stockham's algorithm runs on FFT_LANES lines at once, which keeps its inner loops contiguous. The
 * input is asked for a few lines at a time, and only a corner of the output is computed. */
#ifndef MAXSIM_FFT_H
#define MAXSIM_FFT_H

#include "core/job.h"
#include "kernel/kernels.h"

#define FFT_LANES KERNEL_LINES

typedef struct {
  int length;
  double *cosine, *sine;
} fft_axis;

typedef struct {
  fft_axis x, y;
  int keep_x, keep_y;
} fft_plan;

/* Writes the input at (x, y + lane) to re and im at x * FFT_LANES + lane, for `lanes` lanes. */
typedef void fft_source(void *data, int y, int lanes, double *re, double *im);

/* The least quick length from n <= 2^30 on. Any product of 2, 3 and 5 works, but odd factors are
 * slower. */
int fft_length(int n);

fft_plan fft_plan_new(job *work, const int size[2], const int keep[2]);
size_t fft_scratch_length(const fft_plan *plan);

/* Writes the corner of the transform with x varying fastest; `im` may be NULL. */
void fft_run(const fft_plan *plan, job *work, fft_source *source, void *data, double *scratch,
             double *re, double *im);

#endif
