#include "core/fft.h"

#include <string.h>

#include "core/numeric.h"

/* With as many pieces as lanes, a square of the result has one element in each. */
#define PIECES FFT_LANES
#define LONGEST_WHOLE 160

static fft_side side_new(job *work, int length) {
  const fft_axis whole = fft_axis_new(work, length);
  if (length <= LONGEST_WHOLE || length % PIECES) return (fft_side){length, 1, whole, whole};
  return (fft_side){length, PIECES, whole, fft_axis_new(work, length / PIECES)};
}

fft_plan fft_plan_new(job *work, const int size[2], const int keep[2]) {
  return (fft_plan){side_new(work, size[0]), side_new(work, size[1]), keep[0], keep[1]};
}

/* From the real parts of a piece to its imaginary ones. */
static size_t half_length(const fft_side *side) {
  return (size_t)side->piece.length * FFT_LANES;
}

/* The padding keeps the pieces from evicting each other. */
static size_t piece_length(const fft_side *side) {
  return 2 * half_length(side) + 9 * FFT_LANES;
}

static size_t strip_length(const fft_side *side) {
  return side->pieces * piece_length(side);
}

static size_t spare_length(const fft_plan *plan) {
  return piece_length(plan->x.piece.length > plan->y.piece.length ? &plan->x : &plan->y);
}

size_t fft_scratch_length(const fft_plan *plan) {
  return spare_length(plan) + strip_length(&plan->x) +
         ceil_div(plan->keep_x, FFT_LANES) * strip_length(&plan->y);
}

static complex_array piece_of(const fft_side *side, double *strip, int piece) {
  double *re = strip + piece * piece_length(side);
  return (complex_array){re, re + half_length(side)};
}

static void transform(const fft_side *side, double *strip, double *spare) {
  const complex_array x = piece_of(side, strip, 0);
  if (side->pieces > 1) {
    kernels->fourier(&(fourier_pass){side->length, PIECES, 1, side->whole.cosine, side->whole.sine,
                                     x.re, x.im, x.re, x.im, piece_length(side)});
  }
  for (int p = 0; p < side->pieces; p++) {
    fft_lines(&side->piece, 1, piece_of(side, strip, p), piece_of(side, spare, 0));
  }
}

/* The real parts of element k of the transform. */
static const double *result_at(const fft_side *side, const double *strip, size_t k) {
  return strip + (side->pieces > 1 ? k % PIECES * piece_length(side) + k / PIECES * FFT_LANES
                                   : k * FFT_LANES);
}

/* The last strip may take lines beyond the end, which are transformed and never read. */
static void hand_to_columns(const fft_plan *plan, const double *rows, int y, int lanes,
                            double *columns) {
  const fft_side *across = &plan->x, *down = &plan->y;
  const size_t stride = result_at(across, rows, 1) - rows;
  for (int lane = 0, count; lane < lanes; lane += count) {
    const int at = (y + lane) % down->piece.length;
    double *to =
        piece_of(down, columns, (y + lane) / down->piece.length).re + (size_t)at * FFT_LANES;
    count = min_int(lanes - lane, down->piece.length - at);
    for (int x = 0; x < plan->keep_x; x += FFT_LANES, to += strip_length(down)) {
      const double *from = result_at(across, rows, x) + lane;
      if (at + 2 * FFT_LANES <= down->piece.length) {
        fetch_ahead(FFT_LANES * FFT_LANES, to + FFT_LANES * FFT_LANES);
        fetch_ahead(FFT_LANES * FFT_LANES, to + FFT_LANES * FFT_LANES + half_length(down));
      }
      kernels->interleave(count, from, stride, to);
      kernels->interleave(count, from + half_length(across), stride, to + half_length(down));
    }
  }
}

static ALWAYS_INLINE void copy_out(const fft_plan *plan, const double *strip, int width,
                                   double *out) {
  for (int y = 0; y < plan->keep_y; y++, out += plan->keep_x) {
    memcpy(out, result_at(&plan->y, strip, y), width * sizeof(double));
  }
}

void fft_run(const fft_plan *plan, job *work, fft_source *source, void *data, double *scratch,
             double *re, double *im) {
  const fft_side *across = &plan->x, *down = &plan->y;
  double *rows = scratch + spare_length(plan), *columns = rows + strip_length(across);
  for (int y = 0; y < down->length && !job_stopped(work); y += FFT_LANES) {
    const int lanes = min_int(FFT_LANES, down->length - y), width = across->piece.length;
    if (y == 0 || lanes < FFT_LANES) memset(rows, 0, strip_length(across) * sizeof(double));
    for (int p = 0; p < across->pieces; p++) {
      const complex_array piece = piece_of(across, rows, p);
      source(data, &(fft_patch){p * width, y, width, lanes, piece.re, piece.im});
    }
    transform(across, rows, scratch);
    hand_to_columns(plan, rows, y, lanes, columns);
  }
  for (int x = 0; x < plan->keep_x && !job_stopped_by(work, x + 7);
       x += FFT_LANES, columns += strip_length(down)) {
    transform(down, columns, scratch);
    for (int part = 0; part < (im ? 2 : 1); part++) {
      const double *from = columns + part * half_length(down);
      double *out = (part ? im : re) + x;
      /* The constant turns a call into a few moves. */
      if (plan->keep_x - x >= FFT_LANES) {
        copy_out(plan, from, FFT_LANES, out);
      } else {
        copy_out(plan, from, plan->keep_x - x, out);
      }
    }
  }
}

typedef struct {
  const double *x;
  size_t width;
} real_input;

static void copy_input(void *data, const fft_patch *to) {
  const real_input *self = data;
  const double *lines = self->x + to->y * self->width + to->x;
  memset(to->im, 0, (size_t)to->width * FFT_LANES * sizeof(double));
  if (to->lanes == FFT_LANES) kernels->interleave(to->width, lines, self->width, to->re);
  for (size_t x = 0; to->lanes < FFT_LANES && x < (size_t)to->width; x++) {
    for (int lane = 0; lane < to->lanes; lane++)
      to->re[x * FFT_LANES + lane] = lines[lane * self->width + x];
  }
}

void fft_run_real(const fft_plan *plan, job *work, const double *x, double *scratch, double *re,
                  double *im) {
  fft_run(plan, work, copy_input, &(real_input){x, plan->x.length}, scratch, re, im);
}
