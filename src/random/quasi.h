/* Randomised quasi-random points: multiples of the square roots of primes, shifted and folded.
 * Each point is uniform on the cube, and together they cover it evenly. */
#ifndef MAXSIM_QUASI_H
#define MAXSIM_QUASI_H

#include "random/rng.h"

/* What the dimensions of a point are used for; a field takes all from its first on. */
enum { QUASI_SITE, QUASI_ANCHOR, QUASI_ARRIVAL, QUASI_FIELD, QUASI_DIMENSIONS = 48 };

typedef struct {
  uint64_t step[QUASI_DIMENSIONS], shift[QUASI_DIMENSIONS]; /* fractions of 2^64 */
} quasi;

void quasi_start(quasi *self, rng *stream);

static inline double quasi_uniform(const quasi *self, int64_t point, int dimension) {
  const uint64_t x = self->shift[dimension] + (uint64_t)point * self->step[dimension];
  return bits_to_uniform(x >> 63 ? ~x << 1 : x << 1);
}

/* White noise: quasi-random in the leading dimensions if `points` is set, else pseudo-random. */
typedef struct {
  rng *stream;
  const quasi *points;
} noise;

/* Standard normals for `n` dimensions of one point, from `dimension` on. */
void noise_fill(noise source, int64_t point, int dimension, int n, double *out);

#endif
