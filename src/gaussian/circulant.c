#include "gaussian/circulant.h"

#include <stdlib.h>

#include "core/fft.h"
#include "core/numeric.h"
#include "random/ziggurat.h"

typedef struct {
  field base;
  lattice grid;
  embedding torus;
  fft_plan plan;
  double *lags;   /* the variogram at every lag in the grid, x fastest */
  int lowest_lag; /* in y; 0 if the axes are at right angles, so that its sign does not matter */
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
  for (size_t x = 0; lanes < FFT_LANES && x < width; x++, re += FFT_LANES, im += FFT_LANES) {
    for (int lane = 0; lane < lanes; lane++) {
      re[lane] = amplitude[lane * width + x] * rng_normal(self->stream);
      im[lane] = amplitude[lane * width + x] * rng_normal(self->stream);
    }
  }
  if (lanes < FFT_LANES) return;
  rng_fill_normal(self->stream, width * FFT_LANES, re);
  rng_fill_normal(self->stream, width * FFT_LANES, im);
  kernels->scale_lines((int)width, amplitude, width, re, im);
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
      kernels->add_scaled(sites->n, self->torus.slope * rng_normal(white.stream),
                          sites->coordinates + d * n, w);
    }
  }
}

/* Row by row, so that the sum stays in registers while runs of the table stream past it. */
static void sum_variograms(const field *base, int terms, const int *site, const double *weight,
                           double *out) {
  const circulant_source *self = (const circulant_source *)base;
  const int width = self->grid.size[0];
  int x[FIELD_MAX_TERMS], y[FIELD_MAX_TERMS];
  const double *runs[FIELD_MAX_TERMS];
  for (int t = 0; t < terms; t++) {
    x[t] = width - 1 - base->cell[site[t]] % width;
    y[t] = base->cell[site[t]] / width;
  }
  for (int row = 0; row < self->grid.size[1]; row++, out += width) {
    for (int t = 0; t < terms; t++) {
      const size_t lag = self->lowest_lag == 0 ? abs(row - y[t]) : row - y[t] - self->lowest_lag;
      runs[t] = self->lags + lag * (2 * width - 1) + x[t];
    }
    kernels->combine(width, terms, runs, weight, 0, out);
  }
}

const field *circulant_field(job *work, const variogram *gamma, lattice grid, const int *cell,
                             embedding torus) {
  const int width = grid.size[0], height = grid.size[1];
  const bool square = grid.step[0][0] * grid.step[1][0] + grid.step[0][1] * grid.step[1][1] == 0;
  const int lowest = square ? 0 : 1 - height;
  circulant_source *self = JOB_NEW(work, 1, circulant_source);
  *self =
      (circulant_source){.grid = grid,
                         .torus = torus,
                         .plan = fft_plan_new(work, torus.size, grid.size),
                         .lags = JOB_NEW(work, (size_t)(2 * width - 1) * (height - lowest), double),
                         .lowest_lag = lowest};
  double *lag = self->lags;
  for (int y = lowest; y < height; y++) {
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
