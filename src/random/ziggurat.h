/* Standard normal and exponential variables by the ziggurat of Marsaglia and Tsang (2000),
 * J. Stat. Softw. 5(8). The layer and the position in it come from separate bits. */
#ifndef MAXSIM_ZIGGURAT_H
#define MAXSIM_ZIGGURAT_H

#include <math.h>
#include <stddef.h>

#include "random/rng.h"

#define ZIGGURAT_LAYERS 1024

/* Layer i spans heights i to i + 1; it is edge[i] wide, and wholly under the curve up to
 * edge[i + 1]. The overhang of layer 0 stands for the tail. */
typedef struct {
  double edge[ZIGGURAT_LAYERS + 1], height[ZIGGURAT_LAYERS + 1];
} ziggurat;

extern ziggurat normal_ziggurat, exponential_ziggurat;

/* Call once, when the library is loaded. */
void ziggurat_setup(void);

double normal_overhang(rng *stream, unsigned layer, double x);
double exponential_overhang(rng *stream, unsigned layer, double x);

static inline double normal_candidate(uint64_t bits, unsigned layer) {
  return (double)((int64_t)bits | (ZIGGURAT_LAYERS - 1)) * 0x1p-63 * normal_ziggurat.edge[layer];
}

static inline double rng_normal(rng *stream) {
  const uint64_t bits = rng_bits(stream);
  const unsigned layer = bits % ZIGGURAT_LAYERS;
  const double x = normal_candidate(bits, layer);
  return fabs(x) < normal_ziggurat.edge[layer + 1] ? x : normal_overhang(stream, layer, x);
}

/* Never zero. */
static inline double rng_exponential(rng *stream) {
  const uint64_t bits = rng_bits(stream);
  const unsigned layer = bits % ZIGGURAT_LAYERS;
  const double x = bits_to_uniform(bits) * exponential_ziggurat.edge[layer];
  return x < exponential_ziggurat.edge[layer + 1] ? x : exponential_overhang(stream, layer, x);
}

void rng_fill_normal(rng *stream, size_t n, double *out);

#endif
