#include "gaussian/circulant.h"

#include <string.h>

#include "core/fft.h"
#include "random/ziggurat.h"

typedef struct {
  field base;
  lattice grid;
  embedding torus;
  fft_plan plan;
  double *lags; /* the variogram at every lag in the grid, x fastest */
} circulant_source;

typedef struct {
  const embedding *torus;
  rng *stream;
} spectrum_noise;

static size_t grid_cells(const circulant_source *self) {
  return (size_t)self->grid.size[0] * self->grid.size[1];
}

static void fill_noise(void *data, int y, int lanes, double *re, double *im) {
  const spectrum_noise *self = data;
  const size_t width = self->torus->size[0];
  const double *amplitude = self->torus->amplitude + y * width;
  for (size_t x = 0; x < width; x++, re += FFT_LANES, im += FFT_LANES) {
    double white[2 * FFT_LANES];
    rng_fill_normal(self->stream, 2 * lanes, white);
    for (int lane = 0; lane < lanes; lane++) {
      re[lane] = white[2 * lane] * amplitude[lane * width + x];
      im[lane] = white[2 * lane + 1] * amplitude[lane * width + x];
    }
  }
}

static void draw(const field *base, job *work, noise white, int64_t first, int count, double *out,
                 double *scratch) {
  (void)first;
  const circulant_source *self = (const circulant_source *)base;
  const site_set *sites = &base->gamma->sites;
  const size_t n = sites->n, cells = grid_cells(self);
  fft_run(&self->plan, work, fill_noise, &(spectrum_noise){&self->torus, white.stream},
          scratch + 2 * cells, scratch, scratch + cells);
  for (int c = 0; c < count; c++) {
    double *w = out + c * n;
    for (size_t i = 0; i < n; i++) w[i] = scratch[c * cells + base->cell[i]];
    for (int d = 0; self->torus.slope > 0 && d < sites->dim; d++) {
      add_scaled(sites->n, self->torus.slope * rng_normal(white.stream), sites->coordinates + d * n,
                 w);
    }
  }
}

/* The variogram between a cell and row y of the grid. */
static const double *lags_to_row(const circulant_source *self, int cell, int y) {
  const int width = self->grid.size[0];
  const size_t row = y - cell / width + self->grid.size[1] - 1;
  return self->lags + row * (2 * width - 1) + (width - 1 - cell % width);
}

/* Row by row, so that the sum stays in the cache while runs of the table stream past it. */
AVX2_IF_PRESENT static void sum_variograms(const field *base, int terms, const int *site,
                                           const double *weight, double *out) {
  const circulant_source *self = (const circulant_source *)base;
  const int width = self->grid.size[0];
  memset(out, 0, grid_cells(self) * sizeof(double));
  for (int y = 0; y < self->grid.size[1]; y++, out += width) {
    int t = 0;
    for (; t + 4 <= terms; t += 4) {
      const double *runs[4];
      for (int k = 0; k < 4; k++) runs[k] = lags_to_row(self, base->cell[site[t + k]], y);
      add_four_scaled(width, weight + t, runs, out);
    }
    for (; t < terms; t++)
      add_scaled(width, weight[t], lags_to_row(self, base->cell[site[t]], y), out);
  }
}

const field *circulant_field(job *work, const variogram *gamma, lattice grid, const int *cell,
                             embedding torus) {
  const int width = grid.size[0], height = grid.size[1];
  circulant_source *self = JOB_NEW(work, 1, circulant_source);
  *self =
      (circulant_source){.grid = grid,
                         .torus = torus,
                         .plan = fft_plan_new(work, torus.size, grid.size),
                         .lags = JOB_NEW(work, (size_t)(2 * width - 1) * (2 * height - 1), double)};
  double *lag = self->lags;
  for (int y = 1 - height; y < height; y++) {
    job_check(work);
    for (int x = 1 - width; x < width; x++) {
      *lag++ = x || y ? variogram_of_separation(gamma, lattice_separation(&grid, x, y)) : 0;
    }
  }
  self->base = (field){.gamma = gamma,
                       .rounding = torus.rounding,
                       .cost_per_site = gamma->sites.n,
                       .max_batch = 2,
                       .scratch_length = 2 * grid_cells(self) + fft_scratch_length(&self->plan),
                       .draw = draw,
                       .cell = cell,
                       .sum_variograms = sum_variograms};
  return &self->base;
}
