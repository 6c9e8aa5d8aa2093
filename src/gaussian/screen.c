#include "gaussian/screen.h"

#include <math.h>

#include "core/numeric.h"
#include "gaussian/neighbours.h"
#include "kernel/kernels.h"

/* Conditioning on a row may magnify the field's rounding up to this share of a variance. */
#define ROUNDING_SHARE 1e-6

/* Each tier takes the sites nearest to the anchor among the first 1 / `thinning` of the earlier
 * ones. In maximin order those form a coarser net, so the tiers reach ever farther. Where
 * fields are dear, further rounds widen each of them. */
static const struct {
  int rows, thinning;
  int from_cost; /* below this, the fields that the tier saves cost less than it does */
} tiers[] = {{3, 1, 0},          {3, 1, 0},          {4, 1, 56},        {8, 3, 56},
             {8, 9, 100},        {8, 1, 200},        {8, 27, 200},      {8, 3, 200},
             {8, 1, 1500},       {8, 9, 1500},       {8, 3, 2000},      {8, 27, 2000},
             {30, 1, 8000},      {16, 81, 12000},    {16, 243, 12000},  {16, 729, 30000},
             {16, 2187, 100000}, {30, 3, 100000},    {30, 9, 100000},   {30, 27, 100000},
             {30, 81, 100000},   {16, 6561, 200000}, {30, 243, 200000}, {30, 729, 200000},
             {30, 2187, 500000}, {16, 19683, 500000}};

screen_set *screens_new(job *work, const field *source, const site_tree *tree, unsigned kind,
                        const screen_set *layout) {
  const int n = source->gamma->sites.n, most = sizeof tiers / sizeof tiers[0];
  /* Sites around the anchor may have no ceiling yet, so more of them are needed. */
  const double cost_per_site =
      kind & SCREENS_AROUND ? 8 * source->cost_per_site : source->cost_per_site;
  screen_set *self = JOB_NEW(work, 1, screen_set);
  *self = (screen_set){.source = source,
                       .layout = layout,
                       .tree = tree,
                       .around = kind & SCREENS_AROUND,
                       .latent_rows = source->gamma->latent != NULL,
                       .state = JOB_NEW(work, n, screen_state)};
  for (; self->tiers < most && cost_per_site >= tiers[self->tiers].from_cost; self->tiers++) {
    const int from = self->max_rows,
              to = max_int(from, self->latent_rows) + tiers[self->tiers].rows;
    if (to > SCREEN_MAX_ROWS) break;
    size_t offset[SCREEN_MAX_ROWS] = {0}, bytes = 0;
    for (int row = from; row < to; row++) {
      offset[row] = bytes;
      bytes += sizeof(screen_row) + (kind & SCREENS_UNWEIGHTED ? 0 : row) * sizeof(double);
    }
    char *storage = job_alloc(work, kind & SCREENS_TRANSIENT ? 1 : n, bytes);
    for (int row = from; row < to; row++) {
      self->first[row] = storage + offset[row];
      self->stride[row] = kind & SCREENS_TRANSIENT ? 0 : bytes;
    }
    self->max_rows = to;
  }
  for (int i = 0; i < n; i++) {
    atomic_flag_clear_explicit(&self->state[i].building, memory_order_relaxed);
    screen_forget(self, i);
  }
  return self;
}

const screen_set *screens_layout(job *work, const variogram *gamma) {
  if (gamma->sites.n > MAX_STORED_SCREENS) return NULL;
  field *widest = JOB_NEW(work, 1, field);
  *widest = (field){.gamma = gamma, .cost_per_site = variogram_size(gamma)};
  return screens_new(work, widest, neighbours_prepare(work, gamma), SCREENS_UNWEIGHTED, NULL);
}

void screen_forget(const screen_set *self, int anchor) {
  screen_state *state = &self->state[anchor];
  atomic_store_explicit(&state->rows, 0, memory_order_relaxed);
  state->tiers = 0;
  state->chosen = (uint16_t)self->latent_rows;
  if (self->latent_rows) screen_row_at(self, anchor, 0)->site = self->tree->sites->n;
}

/* The first rows are unrolled, so that their sums stay in registers. */
#define SHORT_ROWS 10

static void solve_short(const screen_set *self, int anchor, int rows, const double *b, double *x) {
  double sum[SHORT_ROWS] = {0};
  UNROLLED
  for (int j = 0; j < SHORT_ROWS; j++) {
    if (j == rows) break;
    const screen_row *row = screen_row_at(self, anchor, j);
    double left = b[j];
    UNROLLED
    for (int t = 0; t < j; t++) left -= row->weight[t] * b[t];
    sum[j] = left *= row->precision;
    UNROLLED
    for (int t = 0; t < j; t++) sum[t] -= left * row->weight[t];
  }
  UNROLLED
  for (int j = 0; j < SHORT_ROWS; j++) {
    if (j < rows) x[j] = sum[j];
  }
}

void screen_solve(const screen_set *self, int anchor, int rows, const double *b, double *x) {
  solve_short(self, anchor, rows, b, x);
  for (int j = SHORT_ROWS; j < rows; j++) {
    const screen_row *row = screen_row_at(self, anchor, j);
    x[j] = row->precision * (b[j] - kernels->dot(j, row->weight, b));
  }
  for (int j = SHORT_ROWS; j < rows; j++) {
    kernels->add_scaled(j, -x[j], screen_row_at(self, anchor, j)->weight, x);
  }
}

static void build_row(const screen_set *self, int anchor, int index) {
  const variogram *gamma = self->source->gamma;
  screen_row *row = screen_row_at(self, anchor, index);
  double covariance[SCREEN_MAX_ROWS + 1];
  int others[SCREEN_MAX_ROWS + 1];
  for (int j = 0; j < index; j++) others[j] = screen_row_at(self, anchor, j)->site;
  others[index] = anchor;
  variogram_gather(gamma, row->site, index + 1, others, covariance);
  row->gamma = covariance[index];
  for (int j = 0; j < index; j++) {
    const double earlier = screen_row_at(self, anchor, j)->gamma;
    covariance[j] = residual_covariance(gamma->sill, row->gamma, earlier, covariance[j]);
  }
  screen_solve(self, anchor, index, covariance, row->weight);
  const double variance = residual_covariance(gamma->sill, row->gamma, row->gamma, 0) -
                          dot(index, row->weight, covariance);
  const double rounding = self->source->rounding * (1 + dot(index, row->weight, row->weight));
  const bool usable =
      index < self->latent_rows || (ROUNDING_SHARE * variance > rounding && isfinite(1 / variance));
  row->sd = sqrt(usable ? variance : fabs(variance) + rounding);
  row->precision = usable ? 1 / variance : 0;
}

static int candidates(const screen_set *self, int anchor) {
  return self->around ? self->tree->sites->n : anchor;
}

static screen_state *lock(const screen_set *self, int anchor) {
  while (atomic_flag_test_and_set(&self->state[anchor].building)) continue;
  return &self->state[anchor];
}

static void unlock(screen_state *state) {
  atomic_flag_clear_explicit(&state->building, memory_order_release);
}

static void search_tier(const screen_set *self, int anchor, screen_state *state) {
  const int tier = state->tiers++, rows = state->chosen;
  int sites[SCREEN_MAX_ROWS];
  for (int j = 0; j < rows; j++) sites[j] = screen_row_at(self, anchor, j)->site;
  const int pool = candidates(self, anchor);
  const int among = min_int(pool, max_int(pool / tiers[tier].thinning, 2 * tiers[tier].rows));
  const int end = neighbours_append(self->tree, anchor, among, tiers[tier].rows, sites, rows);
  for (int j = rows; j < end; j++) screen_row_at(self, anchor, j)->site = sites[j];
  state->chosen = (uint16_t)end;
}

static void choose_tier(const screen_set *self, int anchor, screen_state *state) {
  if (!self->layout || state->tiers >= self->layout->tiers) {
    search_tier(self, anchor, state);
    return;
  }
  screen_state *known = lock(self->layout, anchor);
  while (known->tiers <= state->tiers) search_tier(self->layout, anchor, known);
  const int end = min_int(state->chosen + tiers[state->tiers++].rows, known->chosen);
  for (; state->chosen < end; state->chosen++) {
    screen_row_at(self, anchor, state->chosen)->site =
        screen_row_at(self->layout, anchor, state->chosen)->site;
  }
  unlock(known);
}

bool screen_extend(const screen_set *self, int anchor, int row) {
  if (row >= min_int(candidates(self, anchor) + self->latent_rows, self->max_rows)) return false;
  screen_state *state = lock(self, anchor);
  while (state->chosen <= row && state->tiers < self->tiers) choose_tier(self, anchor, state);
  int rows = atomic_load(&state->rows);
  while (rows <= row && rows < state->chosen) build_row(self, anchor, rows++);
  atomic_store_explicit(&state->rows, rows, memory_order_release);
  unlock(state);
  return row < rows;
}
