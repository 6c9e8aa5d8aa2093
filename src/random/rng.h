/* The xoshiro256++ generator of Blackman and Vigna (2021), ACM Trans. Math. Softw. 47, 36. */
#ifndef MAXSIM_RNG_H
#define MAXSIM_RNG_H

#include <stdint.h>

typedef struct {
  uint64_t word[4];
} rng;

typedef struct {
  uint64_t half[2];
} rng_seed;

/* The stream with this number, which depends on nothing else but the seed. */
rng rng_stream(rng_seed seed, uint64_t number);

static inline uint64_t rotate_left(uint64_t x, int bits) {
  return (x << bits) | (x >> (64 - bits));
}

static inline uint64_t rng_bits(rng *self) {
  const uint64_t a = self->word[0], b = self->word[1];
  const uint64_t c = self->word[2] ^ a, d = self->word[3] ^ b;
  const uint64_t result = rotate_left(a + self->word[3], 23) + a;
  self->word[0] = a ^ d;
  self->word[1] = b ^ c;
  self->word[2] = c ^ (b << 17);
  self->word[3] = rotate_left(d, 45);
  return result;
}

/* The top 52 bits as a number strictly between 0 and 1. */
static inline double bits_to_uniform(uint64_t bits) {
  return (double)(int64_t)((bits >> 11) | 1) * 0x1p-53;
}

static inline double rng_uniform(rng *self) {
  return bits_to_uniform(rng_bits(self));
}

#endif
