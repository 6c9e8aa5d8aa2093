#include "gaussian/nearby.h"

#define WIDEST 10

struct nearby {
  int n, steps;
  int *place, *site; /* the grid has a margin without sites, so that no step leaves it */
  int step[(2 * WIDEST + 1) * (2 * WIDEST + 1)];
};

static void sort_steps(nearby *self, const lattice *grid, int reach, int pitch) {
  const double limit =
      min_double(lattice_separation(grid, reach, 0), lattice_separation(grid, 0, reach));
  double length[sizeof self->step / sizeof(int)];
  for (int y = -reach; y <= reach; y++) {
    for (int x = -reach; x <= reach; x++) {
      const double separation = lattice_separation(grid, x, y);
      if (separation == 0 || separation > limit) continue;
      int slot = self->steps++;
      for (; slot > 0 && length[slot - 1] > separation; slot--) {
        length[slot] = length[slot - 1];
        self->step[slot] = self->step[slot - 1];
      }
      length[slot] = separation;
      self->step[slot] = x + y * pitch;
    }
  }
}

const nearby *nearby_new(job *work, const site_grid *sites, int n) {
  const lattice *grid = &sites->grid;
  if (grid->layers > 1 || grid->size[1] < WIDEST || sites->beside || !lattice_is_square(grid))
    return NULL;
  const int width = grid->size[0], reach = n < 2000 ? WIDEST / 2 : WIDEST, pitch = width + reach;
  const size_t cells = (size_t)pitch * (grid->size[1] + 2 * reach + 1);
  nearby *self = JOB_NEW(work, 1, nearby);
  *self = (nearby){.n = n, .place = JOB_NEW(work, n, int), .site = JOB_NEW(work, cells, int)};
  for (size_t c = 0; c < cells; c++) self->site[c] = n;
  for (int i = 0; i < n; i++) {
    self->place[i] = (sites->cell[i] / width + reach) * pitch + sites->cell[i] % width + reach;
    self->site[self->place[i]] = i;
  }
  sort_steps(self, grid, reach, pitch);
  return self;
}

int nearby_append(const nearby *self, int site, int among, int want, int *chosen, int have) {
  const int end = have + want, *around = self->site + self->place[site];
  if ((double)end * self->n > (double)self->steps * among) return -1;
  int found[sizeof self->step / sizeof(int)], count = 0;
  for (int s = 0; s < self->steps && count < end; s++) {
    found[count] = around[self->step[s]];
    count += found[count] < among;
  }
  int length = have;
  for (int f = 0; f < count && length < end; f++) {
    int matches = 0;
    SIMD_SUM(matches)
    for (int i = 0; i < have; i++) matches += chosen[i] == found[f];
    chosen[length] = found[f];
    length += matches == 0;
  }
  return length == end ? end : -1;
}
