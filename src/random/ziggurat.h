/* Standard normal and exponential variables by a ziggurat whose layers lie wholly under the curve:
 * McFarland (2016), J. Stat. Comput. Simul. 86, 1281-1294. The layer and the position in it come
 * from separate bits. */
#ifndef MAXSIM_ZIGGURAT_H
#define MAXSIM_ZIGGURAT_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "random/rng.h"

#define ZIGGURAT_LAYERS 2048

/* Each layer holds 1 / ZIGGURAT_LAYERS of the area. A few do not fit: they are infinitely wide, and
 * stand for the gaps between the others and the curve. Gap i lies beside layer i; gap 0 is the
 * tail.
 */
typedef struct {
  double edge[ZIGGURAT_LAYERS], top[ZIGGURAT_LAYERS];
  double gaps[ZIGGURAT_LAYERS];    /* the area of those up to each */
  uint16_t guide[ZIGGURAT_LAYERS]; /* the gap in which each equal share of that area starts */
  unsigned fitted;
} ziggurat;

extern ziggurat normal_ziggurat, exponential_ziggurat;

/* Call once, when the library is loaded. */
void ziggurat_setup(void);

/* Positive points in the gaps. */
double normal_in_gap(rng *stream);
double exponential_in_gap(rng *stream);

static inline double rng_normal(rng *stream) {
  const uint64_t bits = rng_bits(stream);
  const unsigned layer = bits % ZIGGURAT_LAYERS;
  const double u = (double)((int64_t)bits | (ZIGGURAT_LAYERS - 1)) * 0x1p-63;
  return __builtin_expect(layer < normal_ziggurat.fitted, 1) ? u * normal_ziggurat.edge[layer]
                                                             : copysign(normal_in_gap(stream), u);
}

/* Never zero. */
static inline double rng_exponential(rng *stream) {
  const uint64_t bits = rng_bits(stream);
  const unsigned layer = bits % ZIGGURAT_LAYERS;
  return __builtin_expect(layer < exponential_ziggurat.fitted, 1)
             ? bits_to_uniform(bits) * exponential_ziggurat.edge[layer]
             : exponential_in_gap(stream);
}

void rng_fill_normal(rng *stream, size_t n, double *out);

/* Variables that are drawn in one long run, which is cheaper, and used a few at a time: value[next]
 * on. */
#define STOCK_SIZE 512

typedef struct {
  int next;
  double value[STOCK_SIZE];
} stock;

void restock_normals(stock *self, rng *stream);
void restock_exponentials(stock *self, rng *stream);

static inline void stock_empty(stock *self) {
  self->next = STOCK_SIZE;
}

static inline bool stock_lacks(const stock *self, int count) {
  return self->next + count > STOCK_SIZE;
}

#endif
