/* Two-dimensional discrete Fourier transforms, for sides with no prime factor above 5.
 *
 * The input is asked for a few lines at a time, and only a corner of the output is computed. */
#ifndef MAXSIM_FFT_H
#define MAXSIM_FFT_H

#include "core/fft_lines.h"

/* A long side is kept in pieces, each of which stays in the first cache while it is transformed. */
typedef struct {
  int length, pieces;
  fft_axis whole, piece;
} fft_side;

typedef struct {
  fft_side x, y;
  int keep_x, keep_y;
} fft_plan;

/* `width` columns and `lanes` rows of the input, from (x, y) on. Their real parts, and then their
 * imaginary ones, lie as in fft_lines.h. */
typedef struct {
  int x, y, width, lanes;
  double *re, *im;
} fft_patch;

typedef void fft_source(void *data, const fft_patch *wanted);

fft_plan fft_plan_new(job *work, const int size[2], const int keep[2]);
size_t fft_scratch_length(const fft_plan *plan);

/* Writes the corner of the transform with x varying fastest; `im` may be NULL. */
void fft_run(const fft_plan *plan, job *work, fft_source *source, void *data, double *scratch,
             double *re, double *im);

/* The same for a real array, which may be `re`. */
void fft_run_real(const fft_plan *plan, job *work, const double *x, double *scratch, double *re,
                  double *im);

#endif
