#include "gaussian/screen.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/numeric.h"
#include "gaussian/neighbours.h"

/* Conditioning on a row may magnify the field's rounding up to this share of a variance. */
#define ROUNDING_SHARE 1e-6

/* Each tier takes the sites nearest to the anchor among the first 1 / `thinning` of the earlier
 * ones. In maximin order those form a coarser net, so the tiers reach ever farther. */
static struct {
  int rows, thinning;
} tiers[16];
static int TIERS;

screen_set *screens_new(job *work, const field *source) {
  const int n = source->gamma->sites.n;
  const char *plan = getenv("PLAN") ? getenv("PLAN") : "4:1 8:1 8:3 6:9 6:27";
  int used;
  for (TIERS = 0; sscanf(plan, "%d:%d%n", &tiers[TIERS].rows, &tiers[TIERS].thinning, &used) == 2; TIERS++) plan += used;
  screen_set *self = JOB_NEW(work, 1, screen_set);
  *self = (screen_set){.source = source, .state = JOB_NEW(work, n, screen_state)};
  for (int t = 0; t < TIERS; t++) {
    const int from = self->max_rows, to = from + tiers[t].rows;
    size_t offset[SCREEN_MAX_ROWS], bytes = 0;
    for (int row = from; row < to; row++) {
      offset[row] = bytes;
      bytes += sizeof(screen_row) + row * sizeof(double);
    }
    char *storage = job_alloc(work, n, bytes);
    for (int row = from; row < to; row++) {
      self->first[row] = storage + offset[row];
      self->stride[row] = bytes;
    }
    self->max_rows = to;
  }
  for (int i = 0; i < n; i++) {
    atomic_init(&self->state[i].rows, 0);
    atomic_flag_clear(&self->state[i].building);
    self->state[i].tiers = 0;
  }
  return self;
}

void screen_solve(const screen_set *self, int anchor, int rows, const double *b, double *x) {
  for (int j = 0; j < rows; j++) {
    const screen_row *row = screen_row_at(self, anchor, j);
    x[j] = row->precision * (b[j] - dot(j, row->weight, b));
    add_scaled(j, -x[j], row->weight, x);
  }
}

static void build_row(const screen_set *self, int anchor, int index, int site) {
  const variogram *gamma = self->source->gamma;
  screen_row *row = screen_row_at(self, anchor, index);
  double covariance[SCREEN_MAX_ROWS];
  row->site = site;
  row->gamma = variogram_at(gamma, site, anchor);
  for (int j = 0; j < index; j++) {
    const screen_row *earlier = screen_row_at(self, anchor, j);
    covariance[j] = residual_covariance(gamma->sill, row->gamma, earlier->gamma,
                                        variogram_at(gamma, earlier->site, site));
  }
  screen_solve(self, anchor, index, covariance, row->weight);
  const double variance = residual_covariance(gamma->sill, row->gamma, row->gamma, 0) -
                          dot(index, row->weight, covariance);
  const double rounding = self->source->rounding * (1 + dot(index, row->weight, row->weight));
  const bool usable = ROUNDING_SHARE * variance > rounding && isfinite(1 / variance);
  row->sd = sqrt(usable ? variance : fabs(variance) + rounding);
  row->precision = usable ? 1 / variance : 0;
}

static int build_tier(const screen_set *self, int anchor, int tier, int rows) {
  int sites[SCREEN_MAX_ROWS];
  for (int j = 0; j < rows; j++) sites[j] = screen_row_at(self, anchor, j)->site;
  const int among = min_int(anchor, max_int(anchor / tiers[tier].thinning, 2 * tiers[tier].rows));
  const int end = neighbours_append(&self->source->gamma->sites, anchor, among, tiers[tier].rows,
                                    sites, rows);
  for (int j = rows; j < end; j++) build_row(self, anchor, j, sites[j]);
  return end;
}

bool screen_extend(const screen_set *self, int anchor, int row) {
  screen_state *state = &self->state[anchor];
  if (row >= min_int(anchor, self->max_rows)) return false;
  while (atomic_flag_test_and_set(&state->building)) continue;
  int rows = atomic_load(&state->rows);
  while (rows <= row && state->tiers < TIERS) rows = build_tier(self, anchor, state->tiers++, rows);
  atomic_store(&state->rows, rows);
  atomic_flag_clear(&state->building);
  return row < rows;
}
