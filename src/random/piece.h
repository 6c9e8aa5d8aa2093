/* A density whose logarithm is a straight line on an interval: the part of which envelopes are
 * made. One end may be infinite, if the line falls towards it. */
#ifndef MAXSIM_PIECE_H
#define MAXSIM_PIECE_H

#include <math.h>

typedef struct {
  double start, height; /* the higher end */
  double length, decay; /* from there; both have the sign of the direction */
  double scale;         /* 1 / decay */
  double share;         /* of an unbounded exponential that lies inside */
} piece;

/* The line through (x, y) with this slope, from `low` to `high`. */
static inline piece piece_new(double low, double high, double x, double y, double slope) {
  const double start = slope > 0 ? high : low, length = slope > 0 ? low - high : high - low;
  return (piece){start,      y + slope * (start - x), length, -slope,
                 -1 / slope, -expm1(slope * length)};
}

static inline double piece_log_height(const piece *self, double x) {
  return self->height - self->decay * (x - self->start);
}

/* The area, in units of exp(reference). */
static inline double piece_area(const piece *self, double reference) {
  const double width = self->share > 1e-200 ? self->share * self->scale : self->length;
  return exp(self->height - reference) * fabs(width);
}

/* For 0 <= u < 1. */
static inline double piece_quantile(const piece *self, double u) {
  if (self->share <= 1e-200) return self->start + u * self->length;
  const double mass = u * self->share;
  return self->start - (mass > 1e-3 ? log(1 - mass) : log1p(-mass)) * self->scale;
}

#endif
