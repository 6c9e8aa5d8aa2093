/* The normal distribution function and its inverse by cubic pieces, for Monte Carlo sums, whose own
 * error is far larger. The relative error of a probability is below 1e-8 down to -2.7, and below
 * 1e-6 down to NORMAL_LOWEST; the error of a quantile is below 1e-8. Both are smooth. */
#ifndef MAXSIM_NORMAL_TABLE_H
#define MAXSIM_NORMAL_TABLE_H

#include <string.h>

#include "core/numeric.h"
#include "core/special.h"

#define NORMAL_LOWEST (-8)
#define NORMAL_HIGHEST 9
#define NORMAL_STEPS 64 /* pieces for each unit */

/* The quantiles have 2^OCTAVE_BITS pieces for each halving of the probability. */
#define OCTAVE_BITS 5
#define OCTAVES 40

typedef struct {
  double c[4];
} cubic;

extern cubic normal_chances[(NORMAL_HIGHEST - NORMAL_LOWEST) * NORMAL_STEPS + 1];
extern cubic normal_quantiles[((OCTAVES - 1) << OCTAVE_BITS) + 1];

void normal_table_setup(void);

static inline double cubic_at(const cubic *piece, double t) {
  return (piece->c[0] + t * piece->c[1]) + t * t * (piece->c[2] + t * piece->c[3]);
}

/* For x above NORMAL_LOWEST. */
static inline double table_below(double x) {
  const double place = (min_double(x, NORMAL_HIGHEST) - NORMAL_LOWEST) * NORMAL_STEPS;
  const int piece = (int)place;
  return min_double(cubic_at(normal_chances + piece, place - piece), 1);
}

/* The exponent and the leading bits of the smaller tail number its piece. */
static inline double table_quantile(double p) {
  const int shift = 52 - OCTAVE_BITS;
  const double tail = min_double(p, 1 - p);
  uint64_t bits;
  memcpy(&bits, &tail, sizeof bits);
  const uint64_t piece = (bits >> shift) - ((uint64_t)(1023 - OCTAVES) << OCTAVE_BITS);
  if (piece > (OCTAVES - 1) << OCTAVE_BITS) return qnorm(p, 0, 1, 1, 0);
  const int64_t within = (int64_t)(bits & ((UINT64_C(1) << shift) - 1));
  const double t = (double)within / (double)(INT64_C(1) << shift);
  return copysign(cubic_at(normal_quantiles + piece, t), p - 0.5);
}

#endif
