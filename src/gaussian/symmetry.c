#include "gaussian/symmetry.h"

#include <float.h>
#include <math.h>

#include "core/numeric.h"

#define MAX_AXES 3
#define CELLS_PER_RADIUS 0x1p19

/* The sites in a hash table of fine cells, counted from the centre of their bounding box. */
typedef struct {
  const site_set *sites;
  double centre[MAX_AXES], radius;
  size_t slots;
  int *occupant;
  uint64_t *cell;
} site_index;

static double offset(const site_index *self, int site, int axis, unsigned flips) {
  const double x = self->sites->coordinates[(size_t)axis * self->sites->n + site];
  return flips >> axis & 1 ? self->centre[axis] - x : x - self->centre[axis];
}

/* The slot of the cell into which the site falls once the axes in `flips` are reversed. */
static size_t find_slot(const site_index *self, int site, unsigned flips, uint64_t *cell) {
  *cell = 0;
  for (int d = 0; d < self->sites->dim; d++) {
    const double position = (offset(self, site, d, flips) / self->radius + 1) * CELLS_PER_RADIUS;
    *cell = *cell << 21 | (uint64_t)(int64_t)(position + 0.5);
  }
  size_t slot = (*cell * UINT64_C(0x9e3779b97f4a7c15) >> 32) & (self->slots - 1);
  while (self->occupant[slot] >= 0 && self->cell[slot] != *cell) slot = (slot + 1) % self->slots;
  return slot;
}

/* False if two sites share a cell: their distance might then be little more than rounding. */
static bool build_index(job *work, site_index *self) {
  const int n = self->sites->n;
  for (int d = 0; d < self->sites->dim; d++) {
    const double *axis = self->sites->coordinates + (size_t)d * n;
    const span extent = span_of(n, axis);
    if (!isfinite(dot(n, axis, axis))) return false;
    self->centre[d] = 0.5 * (extent.smallest + extent.largest);
    self->radius = max_double(self->radius, 0.5 * (extent.largest - extent.smallest));
    /* Far from the origin, the centre itself is too coarsely rounded. */
    const double width = extent.largest - extent.smallest;
    if (width > 0 && fabs(self->centre[d]) > 1e6 * width) return false;
  }
  if (self->radius == 0) return false;
  for (self->slots = 4; self->slots < 2 * (size_t)n;) self->slots *= 2;
  self->occupant = JOB_NEW(work, self->slots, int);
  self->cell = JOB_NEW(work, self->slots, uint64_t);
  for (size_t slot = 0; slot < self->slots; slot++) self->occupant[slot] = -1;
  for (int i = 0; i < n; i++) {
    uint64_t cell;
    const size_t slot = find_slot(self, i, 0, &cell);
    if (self->occupant[slot] >= 0) return false;
    self->occupant[slot] = i;
    self->cell[slot] = cell;
  }
  return true;
}

/* Whether reversing these axes moves sites, and moves each onto another. */
static bool find_mirror(const site_index *self, unsigned flips, int *image) {
  bool moves = false;
  for (int i = 0; i < self->sites->n; i++) {
    uint64_t cell;
    image[i] = self->occupant[find_slot(self, i, flips, &cell)];
    if (image[i] < 0) return false;
    for (int d = 0; d < self->sites->dim; d++) {
      const double error = offset(self, i, d, flips) - offset(self, image[i], d, 0);
      if (fabs(error) > 128 * DBL_EPSILON * self->radius) return false;
    }
    moves |= image[i] != i;
  }
  return moves;
}

/* Mirrors in single axes; failing those, the half turn, which a sheared grid still has. */
static int find_mirrors(job *work, const site_set *sites, int *image[2]) {
  site_index index = {.sites = sites};
  if (!sites->coordinates || sites->dim > MAX_AXES || !build_index(work, &index)) return 0;
  int found = 0;
  for (int m = 0; m < 2; m++) image[m] = JOB_NEW(work, sites->n, int);
  for (int d = 0; d < sites->dim && found < 2; d++)
    found += find_mirror(&index, 1U << d, image[found]);
  return found > 0 ? found : find_mirror(&index, ~0U, image[0]);
}

symmetry symmetry_find(job *work, const site_set *sites, int n) {
  int *image[2] = {NULL, NULL};
  const int mirrors = sites ? find_mirrors(work, sites, image) : 0;
  symmetry self = {1 << mirrors, 0, JOB_NEW(work, (size_t)n << mirrors, int)};
  for (int i = 0; i < n; i++) {
    int *orbit = self.site + (size_t)self.orbits * self.images;
    bool leads = true;
    orbit[0] = i;
    for (int g = 1; g < self.images; g++) {
      orbit[g] = g == 1 ? image[0][i] : image[1][orbit[g - 2]];
      leads &= orbit[g] >= i;
    }
    self.orbits += leads;
  }
  return self;
}

bool symmetry_in_part(const symmetry *self, int orbit, int part) {
  const int *site = self->site + (size_t)orbit * self->images;
  for (int g = 1; g < self->images; g++) {
    const int shared = g & part;
    if (site[g] == site[0] && (shared == 1 || shared == 2)) return false;
  }
  return true;
}
