/* Products and triangular solutions on strips. Part of vector.h. */

#define TILE_ROWS (TILE_VECTORS * LANES)

/* A tile of few rows takes more columns, so that it has enough sums to keep the processor busy. */
#define WIDE_COLUMNS (TILE_VECTORS > 2 ? 2 * TILE_COLUMNS : TILE_COLUMNS)

/* Memory that is fetched a few bytes at each step, so that the wait for it hides behind the sums.
 */
typedef struct {
  uintptr_t at, step;
} fetching;

/* Adds one column of a, from vector `first` on, times one row of b. */
INLINE void add_outer(const double *a, int first, int vectors, const double *b, size_t across,
                      int columns, vector (*sum)[TILE_VECTORS]) {
  UNROLLED
  for (int j = 0; j < columns; j++) {
    const vector factor = spread(b[j * across]);
    UNROLLED
    for (int i = first; i < vectors; i++) sum[j][i] = fused(load(a + i * LANES), factor, sum[j][i]);
  }
}

INLINE void multiply_tile(const strip_product *task, int row, int vectors, int column, int columns,
                          fetching *ahead) {
  vector sum[WIDE_COLUMNS][TILE_VECTORS];
  const bool keep = task->kind == PRODUCT_ADDED;
  double *c = task->c + column * task->c_column + row;
  UNROLLED
  for (int j = 0; j < columns; j++) {
    UNROLLED
    for (int i = 0; i < vectors; i++) sum[j][i] = spread(0);
    if (!keep) continue;
    /* In a large product c has left the cache, and arrives while the sums are made. */
    UNROLLED
    for (int i = 0; i <= vectors * LANES; i += 8) __builtin_prefetch(c + j * task->c_column + i);
  }
  const size_t across = task->b_column, down = task->b_row;
  const double *a = task->a + row, *b = task->b + column * across;
  const bool tapers =
      task->kind == PRODUCT_TRIANGULAR && vectors == TILE_VECTORS && columns == TILE_COLUMNS;
  const int depth = tapers ? task->depth - STRIP_ROWS + row + LANES : task->depth;
  for (int k = depth; k > 0; k--, a += STRIP_ROWS, b += down) {
    __builtin_prefetch((const void *)ahead->at, 0, 2);
    ahead->at += ahead->step;
    add_outer(a, 0, vectors, b, across, columns, sum);
  }
  if (tapers) {
    UNROLLED
    for (int first = 1; first < TILE_VECTORS; first++) {
      for (int k = 0; k < LANES; k++, a += STRIP_ROWS, b += down)
        add_outer(a, first, vectors, b, across, columns, sum);
    }
  }
  const vector sign = spread(task->sign);
  const int rows = task->rows - row;
  UNROLLED
  for (int j = 0; j < columns; j++, c += task->c_column) {
    UNROLLED
    for (int i = 0; i < vectors; i++) {
      double *at = c + i * LANES;
      const vector value = sign * sum[j][i];
      if (rows >= (i + 1) * LANES) {
        store(at, keep ? load(at) + value : value);
      } else if (rows > i * LANES) {
        double part[LANES];
        store(part, value);
        for (int r = 0; r < rows - i * LANES; r++) at[r] = keep ? at[r] + part[r] : part[r];
      }
    }
  }
}

INLINE void multiply_rows(const strip_product *task, int row, int vectors, int widest,
                          fetching *ahead) {
  int j = 0;
  for (; j + widest <= task->columns; j += widest)
    multiply_tile(task, row, vectors, j, widest, ahead);
  for (; widest > 4 && j + 4 <= task->columns; j += 4)
    multiply_tile(task, row, vectors, j, 4, ahead);
  for (; j + 2 <= task->columns; j += 2) multiply_tile(task, row, vectors, j, 2, ahead);
  if (j < task->columns) multiply_tile(task, row, vectors, j, 1, ahead);
}

/* The last rows go first: where c lies within b, a is triangular, and no row needs a later one. */
KERNEL void multiply(const strip_product *given, const double *next) {
  /* A copy, which the stores to c cannot change. */
  const strip_product task = *given;
  const unsigned tiles = (unsigned)task.columns / TILE_COLUMNS * (STRIP_ROWS / TILE_ROWS);
  fetching ahead = {(uintptr_t)task.a, 0};
  if (next) ahead = (fetching){(uintptr_t)next, tiles > 2 ? 127 / tiles + 1 : 64};
  for (int row = (task.rows - 1) / TILE_ROWS * TILE_ROWS; row >= 0; row -= TILE_ROWS) {
    if (task.rows - row <= LANES) {
      multiply_rows(&task, row, 1, WIDE_COLUMNS, &ahead);
    } else if (TILE_VECTORS > 2 && task.rows - row <= 2 * LANES) {
      multiply_rows(&task, row, 2, WIDE_COLUMNS, &ahead);
    } else {
      multiply_rows(&task, row, TILE_VECTORS, TILE_COLUMNS, &ahead);
    }
  }
}

KERNEL void divide(int size, const double *l, double *x) {
  for (int j = 0; j < size; j++) {
    vector sum[STRIP_ROWS / LANES];
    double *column = x + j * STRIP_ROWS;
    UNROLLED
    for (int i = 0; i < STRIP_ROWS / LANES; i++) sum[i] = load(column + i * LANES);
    for (int k = 0; k < j; k++) {
      const vector factor = spread(-l[k * STRIP_ROWS + j]);
      UNROLLED
      for (int i = 0; i < STRIP_ROWS / LANES; i++) {
        sum[i] = fused(load(x + k * STRIP_ROWS + i * LANES), factor, sum[i]);
      }
    }
    const vector inverse = spread(1 / l[j * STRIP_ROWS + j]);
    UNROLLED
    for (int i = 0; i < STRIP_ROWS / LANES; i++) store(column + i * LANES, inverse * sum[i]);
  }
}
