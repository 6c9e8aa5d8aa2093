/* Fourier transforms of a stack of FFT_LANES layers at once, each a line or a rectangle.
 *
 * A line may have any length: a large prime factor makes it a convolution, after Bluestein (1970),
 * IEEE Trans. Audio Electroacoust. 18, 451-455. */
#ifndef MAXSIM_FFT_STACK_H
#define MAXSIM_FFT_STACK_H

#include "core/fft_lines.h"

typedef struct {
  int size[2];
  fft_axis along, whole;
  complex_array chirp, response; /* of the convolution, if there is one */
} fft_stack;

fft_stack fft_stack_new(job *work, const int size[2]);

/* Of the scratch. It starts with the input, which fft_stack_input() names. */
size_t fft_stack_length(const fft_stack *self);

/* Cell x + size[0] y of a layer is at that times FFT_LANES, plus the layer. */
complex_array fft_stack_input(const fft_stack *self, double *scratch);

/* Returns the transform, in the same layout and somewhere in the scratch. */
complex_array fft_stack_run(const fft_stack *self, double *scratch);

#endif
