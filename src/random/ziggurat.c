#include "random/ziggurat.h"

#include "core/numeric.h"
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

/* The widest layer of this area that rests on `floor`, approached from `wider`; 0 if none fits. */
static double fit_layer(const curve *shape, double area, double floor, double wider) {
  while (floor + area / wider < 1) {
    const double edge = shape->edge(floor + area / wider);
    if (!(edge < wider)) return wider;
    wider = edge;
  }
  return 0;
}

static void build(ziggurat *self, curve shape) {
  const double area = shape.area(0) / ZIGGURAT_LAYERS;
  double floor = 0, wider = 100, gaps = 0;
  for (unsigned i = 0; wider > 0; i++) {
    const double edge = fit_layer(&shape, area, floor, wider);
    gaps += shape.area(edge) - shape.area(wider) - (wider - edge) * floor;
    self->gaps[i] = gaps;
    self->edge[i] = wider = edge;
    self->top[i] = floor = edge > 0 ? floor + area / edge : 1;
    self->fitted = i;
  }
  for (unsigned i = self->fitted; i < ZIGGURAT_LAYERS; i++) self->edge[i] = INFINITY;
  for (int i = 0; i < ZIGGURAT_LAYERS; i++) {
    const double share = (double)i / ZIGGURAT_LAYERS;
    self->guide[i] = (uint16_t)count_below((int)self->fitted, self->gaps, share * gaps);
  }
}

void ziggurat_setup(void) {
  build(&normal_ziggurat, (curve){normal_height, normal_edge, normal_area});
  build(&exponential_ziggurat, (curve){exponential_height, exponential_edge, exponential_height});
}

/* 0 for the tail. */
static double beside_layers(const ziggurat *self, double (*height)(double), rng *stream) {
  const int last = (int)self->fitted;
  const double share = rng_uniform(stream);
  int i = self->guide[(int)(share * ZIGGURAT_LAYERS)];
  while (i < last && self->gaps[i] <= share * self->gaps[last]) i++;
  if (i == 0) return 0;
  const double left = i < last ? self->edge[i] : 0, floor = self->top[i - 1];
  for (;;) {
    const double x = left + rng_uniform(stream) * (self->edge[i - 1] - left);
    if (floor + rng_uniform(stream) * (self->top[i] - floor) < height(x)) return x;
  }
}

double normal_in_gap(rng *stream) {
  const double x = beside_layers(&normal_ziggurat, normal_height, stream);
  if (x > 0) return x;
  const double tail = normal_ziggurat.edge[0];
  for (;;) {
    const double excess = rng_exponential(stream) / tail;
    if (2 * rng_exponential(stream) > excess * excess) return tail + excess;
  }
}

double exponential_in_gap(rng *stream) {
  const double x = beside_layers(&exponential_ziggurat, exponential_height, stream);
  return x > 0 ? x : exponential_ziggurat.edge[0] + rng_exponential(stream);
}

/* A short run does not repay the seeding of the kernel's streams. */
#define SHORTEST_RUN 64
#define LONGEST_RUN 1024

/* Points under the curve and its mirror image. `n` is a multiple of KERNEL_LINES. */
static void fill_signed(const ziggurat *self, double (*in_gap)(rng *), rng *stream, size_t n,
                        double *out) {
  ziggurat_lines lines = {.edge = self->edge, .layers = ZIGGURAT_LAYERS};
  for (int k = 0; k < 4 * KERNEL_LINES; k++) lines.word[k % 4][k / 4] = rng_bits(stream);
  for (size_t done = 0; done < n; done += LONGEST_RUN) {
    int list[LONGEST_RUN];
    const int run = n - done < LONGEST_RUN ? (int)(n - done) : LONGEST_RUN;
    const int count = kernels->ziggurat(&lines, run, out + done, list);
    for (int i = 0; i < count; i++) {
      double *x = out + done + list[i];
      *x = copysign(in_gap(stream), *x);
    }
  }
}

void rng_fill_normal(rng *stream, size_t n, double *out) {
  const size_t run = n < SHORTEST_RUN ? 0 : n / KERNEL_LINES * KERNEL_LINES;
  if (run) fill_signed(&normal_ziggurat, normal_in_gap, stream, run, out);
  for (size_t i = run; i < n; i++) out[i] = rng_normal(stream);
}

void restock_normals(stock *self, rng *stream) {
  rng_fill_normal(stream, STOCK_SIZE, self->value);
  self->next = 0;
}

void restock_exponentials(stock *self, rng *stream) {
  fill_signed(&exponential_ziggurat, exponential_in_gap, stream, STOCK_SIZE, self->value);
  SIMD
  for (int i = 0; i < STOCK_SIZE; i++) self->value[i] = fabs(self->value[i]);
  self->next = 0;
}
