#include "random/ziggurat.h"

#include <stdbool.h>

/* Where the tails must start for 256 layers of equal area to end at the mode. */
#define NORMAL_TAIL 3.6541528853610088
#define EXPONENTIAL_TAIL 7.6971174701310497

ziggurat normal_ziggurat, exponential_ziggurat;

static double normal_curve(double x) {
  return exp(-0.5 * x * x);
}

static double normal_edge(double height) {
  return sqrt(-2 * log(height));
}

static double exponential_edge(double height) {
  return -log(height);
}

static void stack_layers(ziggurat *self, double tail, double tail_height, double tail_area,
                         double (*edge_at)(double)) {
  const double area = tail * tail_height + tail_area;
  self->edge[0] = area / tail_height;
  self->height[0] = 0;
  self->edge[1] = tail;
  self->height[1] = tail_height;
  for (int i = 2; i < ZIGGURAT_LAYERS; i++) {
    self->height[i] = self->height[i - 1] + area / self->edge[i - 1];
    self->edge[i] = edge_at(self->height[i]);
  }
  self->edge[ZIGGURAT_LAYERS] = 0;
  self->height[ZIGGURAT_LAYERS] = 1;
}

void ziggurat_setup(void) {
  const double normal_area = sqrt(acos(0.0)) * erfc(NORMAL_TAIL * sqrt(0.5));
  const double exponential_area = exp(-EXPONENTIAL_TAIL);
  stack_layers(&normal_ziggurat, NORMAL_TAIL, normal_curve(NORMAL_TAIL), normal_area, normal_edge);
  stack_layers(&exponential_ziggurat, EXPONENTIAL_TAIL, exponential_area, exponential_area,
               exponential_edge);
}

static bool falls_under(const ziggurat *self, rng *stream, unsigned layer, double curve) {
  const double low = self->height[layer];
  return low + rng_uniform(stream) * (self->height[layer + 1] - low) < curve;
}

double normal_overhang(rng *stream, unsigned layer, double x) {
  if (layer > 0) {
    return falls_under(&normal_ziggurat, stream, layer, normal_curve(x)) ? x : rng_normal(stream);
  }
  for (;;) {
    const double excess = rng_exponential(stream) / NORMAL_TAIL;
    if (2 * rng_exponential(stream) > excess * excess) return copysign(NORMAL_TAIL + excess, x);
  }
}

double exponential_overhang(rng *stream, unsigned layer, double x) {
  if (layer == 0) return EXPONENTIAL_TAIL + rng_exponential(stream);
  return falls_under(&exponential_ziggurat, stream, layer, exp(-x)) ? x : rng_exponential(stream);
}

/* Works on a copy whose address never escapes, so that the state stays in registers. */
void rng_fill_normal(rng *stream, int n, double *out) {
  rng local = *stream;
  for (int i = 0; i < n; i++) {
    const uint64_t bits = rng_bits(&local);
    const unsigned layer = bits % ZIGGURAT_LAYERS;
    out[i] = normal_candidate(bits, layer);
    if (fabs(out[i]) >= normal_ziggurat.edge[layer + 1]) {
      *stream = local;
      out[i] = normal_overhang(stream, layer, out[i]);
      local = *stream;
    }
  }
  *stream = local;
}
