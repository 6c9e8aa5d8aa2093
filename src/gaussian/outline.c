#include "gaussian/outline.h"

#include "gaussian/lags_sum.h"

/* A band runs from one summed row to the next. Its cubic also takes one such row on either side. */
#define BAND (LAGS_MARGIN / 2)
#define NODES 4

/* The cells of a row that are passed over together, and the lags in x that share an error bound. */
#define TILE 32
#define BLOCK (TILE / 2)

struct outline {
  const lag_table *lags;
  int width, height, tiles;
  double cubic[BAND][NODES];
  /* For each lag in y to a band's first row, the largest error in a tile that starts in an even
   * block of lags, and then in an odd one. So the tiles of a row follow one another. */
  double *error;
  int pairs; /* of blocks */
  int *site; /* of each cell, or -1 */
};

static double *errors_at(const outline *self, int lag_y, int block) {
  return self->error + ((size_t)(lag_y + self->height - 1) * 2 + block % 2) * self->pairs +
         block / 2;
}

static const double *run_at(const outline *self, int lag_y) {
  return lags_run(self->lags, (cell_place){self->width - 1, 0, 0}, (cell_place){0, lag_y, 0});
}

/* `largest` and `gap` have room for a run. */
static void bound_band(const outline *self, int lag_y, double *largest, double *gap) {
  const int length = self->lags->length;
  const double *runs[NODES + 1];
  for (int k = 0; k < NODES; k++) runs[k] = run_at(self, lag_y + (k - 1) * BAND);
  for (int e = 0; e < length; e++) largest[e] = 0;
  for (int row = 1; row < BAND; row++) {
    const double *cubic = self->cubic[row];
    runs[NODES] = run_at(self, lag_y + row);
    kernels->combine(length, NODES + 1, runs,
                     (const double[]){cubic[0], cubic[1], cubic[2], cubic[3], -1}, 0, gap);
    kernels->raise(length, 2, (const double *[]){gap, gap}, (const double[]){1, -1}, largest);
  }
  for (int block = 0; block < 2 * self->pairs; block++) {
    gap[block] = 0;
    for (int e = block * BLOCK; e < min_int((block + 1) * BLOCK, length); e++)
      gap[block] = max_double(gap[block], largest[e]);
  }
  for (int block = 0; block < 2 * self->pairs; block++) {
    double most = 0;
    for (int reached = block; reached < min_int(block + 3, 2 * self->pairs); reached++)
      most = max_double(most, gap[reached]);
    *errors_at(self, lag_y, block) = most;
  }
}

static void set_cubics(outline *self) {
  for (int row = 0; row < BAND; row++) {
    for (int k = 0; k < NODES; k++) {
      double weight = 1;
      for (int other = 0; other < NODES; other++) {
        if (other != k) weight *= ((double)row / BAND + 1 - other) / (k - other);
      }
      self->cubic[row][k] = weight;
    }
  }
}

const outline *outline_new(job *work, const field *source) {
  const variogram *gamma = source->gamma;
  const lag_table *lags = gamma->lags;
  if (!source->by_cells || !lags || !lags->margin || lags->sites.beside || gamma->latent)
    return NULL;
  const int width = lags->sites.grid.size[0], height = lags->sites.grid.size[1];
  outline *self = JOB_NEW(work, 1, outline);
  *self = (outline){.lags = lags,
                    .width = width,
                    .height = height,
                    .tiles = ceil_div(width, TILE),
                    .pairs = ceil_div(lags->length, TILE),
                    .site = JOB_NEW(work, (size_t)width * height, int)};
  for (size_t cell = 0; cell < (size_t)width * height; cell++) self->site[cell] = -1;
  for (int i = 0; i < lags->n; i++) self->site[lags->sites.cell[i]] = i;
  set_cubics(self);
  self->error = JOB_NEW(work, (size_t)(2 * height - 1) * 2 * self->pairs, double);
  double *scratch = JOB_NEW(work, 2 * lags->length, double);
  for (int lag_y = 1 - height; lag_y < height; lag_y++) {
    job_check(work);
    bound_band(self, lag_y, scratch, scratch + lags->length);
  }
  return self;
}

/* One function's way over the bands. */
typedef struct {
  const outline *bounds;
  const completion *parts;
  const anchor_draw *draw;
  const double *ceiling;
  int anchor, visited;
  double *values;
  rises *above;
  lag_terms terms;
  double size[LAGS_MAX_TERMS];   /* of each weight */
  double *summed;                /* every BAND-th row, from row -BAND on */
  int lowest, highest;           /* of those that are there */
  double *error, *bound, *limit; /* a row each */
} sweep;

static double *summed_row(const sweep *self, int node) {
  return self->summed + (size_t)node * self->bounds->width;
}

static void sum_node(const sweep *self, int node) {
  lags_sum_row(self->bounds->lags, &self->terms, (cell_place){0, (node - 1) * BAND, 0},
               self->bounds->width, NULL, summed_row(self, node));
}

static void start_band(sweep *self, int band) {
  const outline *bounds = self->bounds;
  while (self->lowest > band) sum_node(self, --self->lowest);
  while (self->highest < band + NODES - 1) sum_node(self, ++self->highest);
  const double *errors[LAGS_MAX_TERMS];
  for (int t = 0; t < self->parts->terms; t++) {
    const cell_place from = bounds->lags->place[self->parts->site[t]];
    errors[t] = errors_at(bounds, band * BAND - from.y, (bounds->width - 1 - from.x) / BLOCK);
  }
  kernels->combine(bounds->tiles, self->parts->terms, errors, self->size, 0, self->bound);
  for (int x = 0; x < bounds->width; x++) self->error[x] = self->bound[x / TILE];
}

/* Sums the cells from `from` up to `to` in full. False if the function must be rejected. */
static bool evaluate(const sweep *self, int y, int from, int to) {
  const size_t row = (size_t)y * self->bounds->width;
  lags_sum_row(self->bounds->lags, &self->terms, (cell_place){from, y, 0}, to,
               self->parts->field + row, self->bound);
  for (int x = from; x < to; x++) {
    const double value = linked(self->draw, self->parts->constant + self->bound[x]);
    const int site = self->bounds->site[row + x];
    if (!(value > self->limit[x]) || site == self->anchor) continue;
    if (site < self->visited) return false;
    self->values[site] = value;
    self->above->site[self->above->count++] = site;
  }
  return true;
}

static bool may_exceed(const sweep *self, int x) {
  const int count = min_int(TILE, self->bounds->width - x);
  return count > 0 && kernels->exceeds(count, self->bound + x, self->limit + x);
}

static bool pass_row(const sweep *self, int y) {
  const int width = self->bounds->width, *site = self->bounds->site + (size_t)y * width;
  for (int x = 0; x < width; x++) self->limit[x] = site[x] < 0 ? INFINITY : self->ceiling[site[x]];
  /* The link lies below its tangent at 0. */
  const double gain = self->draw->power > 0 ? self->draw->power : 1;
  const double *columns[NODES + 2] = {self->error, self->parts->field + (size_t)y * width};
  double weight[NODES + 2] = {gain, gain * self->parts->slope};
  for (int k = 0; k < NODES; k++) {
    columns[k + 2] = summed_row(self, y / BAND + k);
    weight[k + 2] = gain * self->bounds->cubic[y % BAND][k];
  }
  kernels->combine(width, NODES + 2, columns, weight,
                   self->draw->level + gain * self->parts->constant, self->bound);
  for (int x = 0; x < width; x += TILE) {
    const int from = x;
    while (may_exceed(self, x)) x += TILE;
    if (x > from && !evaluate(self, y, from, min_int(x, width))) return false;
  }
  return true;
}

bool outline_finish(const field_pool *pool, const completion *parts, int anchor,
                    const anchor_draw *draw, const double *ceiling, int visited, double *values,
                    rises *above) {
  const outline *bounds = above->bounds;
  const int bands = ceil_div(bounds->height, BAND), home = bounds->lags->place[anchor].y / BAND;
  const size_t width = bounds->width;
  /* The scratch holds a whole field, which is more than these 6 + bands rows. */
  sweep self = {bounds,
                parts,
                draw,
                ceiling,
                anchor,
                visited,
                values,
                above,
                .summed = pool->scratch + 3 * width,
                .lowest = home,
                .highest = home - 1,
                .error = pool->scratch,
                .bound = pool->scratch + width,
                .limit = pool->scratch + 2 * width};
  lags_arrange(bounds->lags, parts->terms, parts->site, parts->weight, parts->slope, &self.terms);
  for (int t = 0; t < parts->terms; t++) self.size[t] = fabs(parts->weight[t]);
  above->count = 0;
  /* Outwards from the anchor, near which most rejections fall. */
  for (int turn = 0; turn < 2 * bands; turn++) {
    const int band = turn % 2 ? home - (turn + 1) / 2 : home + turn / 2;
    if (band < 0 || band >= bands) continue;
    start_band(&self, band);
    for (int y = band * BAND; y < min_int((band + 1) * BAND, bounds->height); y++) {
      if (!pass_row(&self, y)) return false;
    }
  }
  values[anchor] = draw->level;
  return true;
}
