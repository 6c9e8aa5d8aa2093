/* Piecewise polynomial tables of smooth functions, and the inverse of a decreasing function. */
#ifndef MAXSIM_INTERPOLANT_H
#define MAXSIM_INTERPOLANT_H

#include "core/job.h"
#include "core/numeric.h"

#define INTERPOLANT_TERMS 10

typedef struct {
  double (*at)(double x, const void *data);
  const void *data;
} real_function;

/* Each piece has its centre, its inverse half-width, then its coefficients. */
#define INTERPOLANT_ROW (INTERPOLANT_TERMS + 2)

typedef struct {
  int pieces;
  const double *edges, *rows;
} interpolant;

/* The error allowed in a value: absolute, plus what this error in x would cause. */
typedef struct {
  double value, x;
} tolerances;

/* Halves [low, high] until each piece is within the tolerances, or as near as rounding allows. Has
 * no pieces if the function is too rough for that. */
interpolant interpolant_new(job *work, real_function f, double low, double high,
                            tolerances allowed);

static inline bool interpolant_covers(const interpolant *self, double x) {
  return x >= self->edges[0] && x <= self->edges[self->pieces];
}

/* One piece alone, for a caller that knows how many its function needs. */
void interpolant_fit_piece(real_function f, double low, double high, double *row);

static inline double interpolant_piece_at(const double *row, double x) {
  const double *c = row + 2, t = (x - row[0]) * row[1], square = t * t;
  double even = c[INTERPOLANT_TERMS - 2], odd = c[INTERPOLANT_TERMS - 1];
  for (int k = INTERPOLANT_TERMS - 4; k >= 0; k -= 2) {
    even = even * square + c[k];
    odd = odd * square + c[k + 1];
  }
  return even + t * odd;
}

static inline double interpolant_at(const interpolant *self, double x) {
  const int part = count_below(self->pieces - 1, self->edges + 1, x);
  return interpolant_piece_at(self->rows + INTERPOLANT_ROW * part, x);
}

/* Where a decreasing function comes within `tolerance` of the target, or as near as it can.
 * Searches outwards from `guess`, and returns an infinity if it passes `limit` in size. */
double solve_decreasing(real_function f, double target, double guess, double limit,
                        double tolerance);

#endif
