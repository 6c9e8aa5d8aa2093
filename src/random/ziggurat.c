#include "random/ziggurat.h"

#include <stdbool.h>

#include "kernel/kernels.h"

ziggurat normal_ziggurat, exponential_ziggurat;

/* A decreasing curve that starts at 1, its inverse, and the area under it beyond x. */
typedef struct {
  double (*height)(double x), (*edge)(double height), (*area)(double x);
} curve;

static double normal_height(double x) {
  return exp(-0.5 * x * x);
}

static double normal_edge(double height) {
  return sqrt(-2 * log(height));
}

static double normal_area(double x) {
  return sqrt(acos(0.0)) * erfc(x * sqrt(0.5));
}

static double exponential_height(double x) {
  return exp(-x);
}

static double exponential_edge(double height) {
  return -log(height);
}

/* Stacks layers of equal area on the one that holds the tail; false if they overshoot the top. */
static bool stack_layers(ziggurat *self, const curve *shape, double tail) {
  const double area = tail * shape->height(tail) + shape->area(tail);
  self->height[0] = 0;
  self->height[1] = shape->height(tail);
  self->edge[0] = area / self->height[1];
  self->edge[1] = tail;
  for (int i = 2; i <= ZIGGURAT_LAYERS; i++) {
    self->height[i] = self->height[i - 1] + area / self->edge[i - 1];
    if (self->height[i] > 1) return false;
    self->edge[i] = shape->edge(self->height[i]);
  }
  self->edge[ZIGGURAT_LAYERS] = 0;
  return true;
}

/* Bisects for the start of the tail at which the last layer ends at the top. */
static void build(ziggurat *self, curve shape) {
  double low = 2, high = 18;
  for (int step = 0; step < 56; step++) {
    const double middle = 0.5 * (low + high);
    *(stack_layers(self, &shape, middle) ? &high : &low) = middle;
  }
  stack_layers(self, &shape, high);
}

void ziggurat_setup(void) {
  build(&normal_ziggurat, (curve){normal_height, normal_edge, normal_area});
  build(&exponential_ziggurat, (curve){exponential_height, exponential_edge, exponential_height});
}

static bool falls_under(const ziggurat *self, rng *stream, unsigned layer, double height) {
  const double low = self->height[layer];
  return low + rng_uniform(stream) * (self->height[layer + 1] - low) < height;
}

double normal_overhang(rng *stream, unsigned layer, double x) {
  if (layer > 0) {
    return falls_under(&normal_ziggurat, stream, layer, normal_height(x)) ? x : rng_normal(stream);
  }
  const double tail = normal_ziggurat.edge[1];
  for (;;) {
    const double excess = rng_exponential(stream) / tail;
    if (2 * rng_exponential(stream) > excess * excess) return copysign(tail + excess, x);
  }
}

double exponential_overhang(rng *stream, unsigned layer, double x) {
  if (layer == 0) return exponential_ziggurat.edge[1] + rng_exponential(stream);
  return falls_under(&exponential_ziggurat, stream, layer, exp(-x)) ? x : rng_exponential(stream);
}

/* A short run does not repay the seeding of the kernel's streams. */
#define SHORTEST_RUN 64
#define LONGEST_RUN 1024

void rng_fill_normal(rng *stream, size_t n, double *out) {
  size_t done = 0;
  if (n >= SHORTEST_RUN) {
    ziggurat_lines lines = {.edge = normal_ziggurat.edge, .layers = ZIGGURAT_LAYERS};
    for (int k = 0; k < 4 * KERNEL_LINES; k++) lines.word[k % 4][k / 4] = rng_bits(stream);
    for (size_t left; (left = (n - done) / KERNEL_LINES * KERNEL_LINES) > 0;) {
      overhang list[LONGEST_RUN];
      const int run = left < LONGEST_RUN ? (int)left : LONGEST_RUN;
      const int count = kernels->ziggurat(&lines, run, out + done, list);
      for (int i = 0; i < count; i++) {
        double *x = out + done + list[i].index;
        *x = normal_overhang(stream, list[i].layer, *x);
      }
      done += run;
    }
  }
  for (; done < n; done++) out[done] = rng_normal(stream);
}
