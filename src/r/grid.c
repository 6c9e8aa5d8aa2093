#include "r/grid.h"

#include <string.h>

#include "core/fft.h"
#include "gaussian/circulant.h"
#include "r/entries.h"
#include "r/unpack.h"
#include "r/variogram.h"

static lattice unpack_lattice(SEXP list) {
  const int *size = get_ints(list, "size", 2);
  if (size[0] < 2 || size[1] < 1 || (double)size[0] * size[1] > INT_MAX / 4)
    abort_damaged("lattice");
  lattice grid = {.size = {size[0], size[1]}};
  memcpy(grid.step, get_doubles(list, "step", 4), sizeof grid.step);
  return grid;
}

const field *unpack_circulant(job *work, SEXP geometry, const variogram *gamma) {
  const lattice grid = unpack_lattice(entry(geometry, "lattice"));
  SEXP stored = entry(geometry, "embedding");
  const int *size = get_ints(stored, "size", 2);
  for (int d = 0; d < 2; d++) {
    if (size[d] < grid.size[d] || size[d] > 1e9 || fft_length(size[d]) != size[d])
      abort_damaged("size");
  }
  if (!gamma->shape || !variogram_is_stationary(gamma)) abort_damaged("kernel");
  const embedding torus = {{size[0], size[1]},
                           get_doubles(stored, "amplitude", (size_t)size[0] * size[1]),
                           get_double(stored, "slope"),
                           get_double(stored, "rounding")};
  const int *cell =
      get_indices(work, geometry, "cell", gamma->sites.n, grid.size[0] * grid.size[1]);
  return circulant_field(work, gamma, grid, cell, torus);
}

SEXP r_embed(job *work, SEXP request) {
  SEXP geometry = entry(request, "geometry");
  const lattice grid = unpack_lattice(entry(geometry, "lattice"));
  const variogram *gamma = unpack_variogram(work, geometry, R_NilValue);
  embedding torus;
  if (!embedding_find(work, gamma, &grid, get_double(request, "most"), &torus)) return R_NilValue;
  const char *names[] = {"size", "amplitude", "slope", "rounding", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  memcpy(INTEGER(SET_VECTOR_ELT(result, 0, Rf_allocVector(INTSXP, 2))), torus.size,
         sizeof torus.size);
  SET_VECTOR_ELT(result, 1, doubles_to_r(torus.amplitude, (size_t)torus.size[0] * torus.size[1]));
  SET_VECTOR_ELT(result, 2, Rf_ScalarReal(torus.slope));
  SET_VECTOR_ELT(result, 3, Rf_ScalarReal(torus.rounding));
  UNPROTECT(1);
  return result;
}

typedef struct {
  const double *x;
  size_t width;
} real_input;

static void copy_input(void *data, int y, int lanes, double *re, double *im) {
  const real_input *self = data;
  for (size_t x = 0; x < self->width; x++) {
    for (int lane = 0; lane < lanes; lane++) {
      re[x * FFT_LANES + lane] = self->x[(y + lane) * self->width + x];
      im[x * FFT_LANES + lane] = 0;
    }
  }
}

/* The real and then the imaginary parts of a transform, which the tests compare with R's. */
SEXP r_fft(job *work, SEXP request) {
  const int *size = get_ints(request, "size", 2);
  const size_t cells = (size_t)size[0] * size[1];
  real_input input = {get_doubles(request, "x", cells), size[0]};
  const fft_plan plan = fft_plan_new(work, size, size);
  double *out = JOB_NEW(work, 2 * cells, double);
  fft_run(&plan, work, copy_input, &input, JOB_NEW(work, fft_scratch_length(&plan), double), out,
          out + cells);
  job_check(work);
  return doubles_to_r(out, 2 * cells);
}
