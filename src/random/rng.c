#include "random/rng.h"

#define GOLDEN_STEP UINT64_C(0x9e3779b97f4a7c15)

/* The SplitMix64 finaliser: a bijection in which every bit moves every other. */
static uint64_t scramble(uint64_t x) {
  x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
  return x ^ (x >> 31);
}

/* Each word hashes its own counter, so no two streams of a seed start alike or at zero. */
rng rng_stream(rng_seed seed, uint64_t number) {
  rng stream;
  for (uint64_t i = 0; i < 4; i++) {
    const uint64_t counter = seed.half[0] + (4 * number + i) * GOLDEN_STEP;
    stream.word[i] = scramble(scramble(counter) ^ seed.half[1]);
  }
  return stream;
}
