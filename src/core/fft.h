/* Two-dimensional discrete Fourier transforms, for sides with no prime factor above 5.
 *
 * The input is asked for a few lines at a time, and only a corner of the output is computed. */
#ifndef MAXSIM_FFT_H
#define MAXSIM_FFT_H

#include "core/fft_lines.h"

typedef struct {
  fft_axis x, y;
  int keep_x, keep_y;
} fft_plan;

/* Writes the input at (x, y + lane) to re and im at x * FFT_LANES + lane, for `lanes` lanes. */
typedef void fft_source(void *data, int y, int lanes, double *re, double *im);

fft_plan fft_plan_new(job *work, const int size[2], const int keep[2]);
size_t fft_scratch_length(const fft_plan *plan);

/* Writes the corner of the transform with x varying fastest; `im` may be NULL. */
void fft_run(const fft_plan *plan, job *work, fft_source *source, void *data, double *scratch,
             double *re, double *im);

/* The same for a real array, which may be `re`. */
void fft_run_real(const fft_plan *plan, job *work, const double *x, double *scratch, double *re,
                  double *im);

#endif
