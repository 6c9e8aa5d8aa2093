#include "gaussian/dense.h"

#include <string.h>

#include "core/numeric.h"
#include "random/ziggurat.h"

/* Whole tiles for every set of kernels. A factor that has outgrown the cache takes twice as many,
 * to be fetched less often. */
#define BATCH 120
#define CACHED_SITES 2048

/* A field is first drawn as a column that holds a zero, then the rows of each part in turn. */
typedef struct {
  field base;
  const dense_factor *factor;
  int *slot;       /* images x orbits: the place of each part in that column */
  bool in_place;   /* the column is in the order of the sites already */
  double *loading; /* of each orbit on a standard normal at the origin */
} dense_source;

static inline void join_parts(const dense_source *self, int images, double origin,
                              const double *restrict column, double *restrict w) {
  const int *site = self->factor->mirrors.site, *slot = self->slot;
  for (int r = 0; r < self->factor->mirrors.orbits; r++, site += images, slot += images) {
    double x[MAX_IMAGES] = {column[slot[0]] + origin * self->loading[r], 0, 0, 0};
    if (images > 1) x[1] = column[slot[1]];
    if (images > 2) x[2] = column[slot[2]], x[3] = column[slot[3]];
    symmetry_transform(images, x);
    w[site[0]] = x[0];
    if (images > 1) w[site[1]] = x[1];
    if (images > 2) w[site[2]] = x[2], w[site[3]] = x[3];
  }
}

static void finish(const dense_source *self, double origin, double *w, double *scratch) {
  const int n = variogram_size(self->base.gamma), images = self->factor->mirrors.images;
  w[0] = 0;
  if (self->in_place) {
    if (origin != 0) kernels->add_scaled(n, origin, self->loading, w);
    return;
  }
  memcpy(scratch, w, n * sizeof(double));
  /* The constant lets the compiler drop the branches in the usual case. */
  if (images == MAX_IMAGES) {
    join_parts(self, MAX_IMAGES, origin, scratch, w);
  } else {
    join_parts(self, images, origin, scratch, w);
  }
}

static void draw(const field *base, job *work, noise white, int64_t first, int count, double *out,
                 double *scratch) {
  const dense_source *self = (const dense_source *)base;
  const dense_factor *factor = self->factor;
  const int n = variogram_size(base->gamma);
  const int images = factor->mirrors.images;
  /* One long run of normals is the cheapest, if nearly all are used. The first row is left for the
   * origin. */
  int ranks = 0;
  for (int p = 0; p < images; p++) ranks += factor->rank[p];
  const bool at_once = !white.points && 2 * ranks >= n;
  if (at_once) rng_fill_normal(white.stream, (size_t)count * n, out);
  double *rows = out + 1;
  for (int p = 0; p < images; rows += factor->part[p++].n) {
    const int rank = factor->rank[p];
    for (int c = 0; c < count && (!at_once || rank < factor->part[p].n); c++) {
      double *x = rows + (size_t)c * n;
      /* The parts share the quasi-random dimensions; their first rows matter most. */
      const int share = (QUASI_DIMENSIONS - QUASI_FIELD - 1) / images;
      const int leading = white.points ? min_int(share, rank) : 0;
      noise_fill(white, first + c, QUASI_FIELD + 1 + p * share, leading, x);
      if (!at_once) rng_fill_normal(white.stream, rank - leading, x + leading);
      memset(x + rank, 0, (factor->part[p].n - rank) * sizeof(double));
    }
    cholesky_multiply(work, factor->part[p], rank, count, rows, n);
  }
  for (int c = 0; c < count; c++) {
    double origin = at_once && base->gamma->sill > 0 ? out[(size_t)c * n] : 0;
    if (!at_once && base->gamma->sill > 0) noise_fill(white, first + c, QUASI_FIELD, 1, &origin);
    finish(self, origin, out + (size_t)c * n, scratch);
  }
}

static void assign_slots(job *work, dense_source *self) {
  const dense_factor *factor = self->factor;
  const int n = variogram_size(self->base.gamma), images = factor->mirrors.images;
  int *position = JOB_NEW(work, n, int);
  memset(position, 0, n * sizeof(int));
  self->slot = JOB_NEW(work, (size_t)factor->mirrors.orbits * images, int);
  self->in_place = images == 1;
  for (int p = 0, first = 0; p < images; first += factor->part[p++].n) {
    for (int i = 0; i < factor->part[p].n; i++) position[factor->pivot[first + i]] = 1 + first + i;
    for (int r = 0; r < factor->mirrors.orbits; r++) {
      const size_t at = (size_t)r * images + p;
      self->slot[at] = factor->row[at] < 0 ? 0 : position[factor->row[at]];
      self->in_place &= self->slot[at] == r;
    }
  }
}

const field *dense_field(job *work, const variogram *gamma, const dense_factor *factor) {
  const int n = variogram_size(gamma), orbits = factor->mirrors.orbits;
  /* A completion sums by lag in the scratch, at every cell. */
  const int cells = variogram_sums_by_lag(gamma) ? (int)lattice_cells(&gamma->on_grid->grid) : 0;
  dense_source *self = JOB_NEW(work, 1, dense_source);
  *self = (dense_source){
      .base = {.gamma = gamma,
               .rounding = factor->rounding,
               .cost_per_site = factor->rank[0] * (2 - (double)factor->rank[0] / orbits),
               .max_batch = n <= CACHED_SITES ? BATCH : 2 * BATCH,
               .scratch_length = max_int(n, cells),
               .draw = draw},
      .factor = factor,
      .loading = JOB_NEW(work, orbits, double)};
  const double origin_sd = sqrt(1 - gamma->sill * factor->to_origin[0]);
  for (int r = 0; r < orbits; r++) self->loading[r] = (1 - factor->to_origin[r]) / origin_sd;
  assign_slots(work, self);
  return &self->base;
}

source_cost dense_cost(int n, int images) {
  const double entries = (double)n * n / images;
  return (source_cost){.setup = entries * (4 + n / 100.0 / images), .per_field = entries / 70};
}

const field *dense_field_new(job *work, const variogram *gamma) {
  dense_factor *factor = dense_factor_new(work, gamma);
  dense_factor_attach(factor, JOB_NEW(work, factor->length, double));
  dense_factorise(work, gamma, factor);
  return dense_field(work, gamma, factor);
}
