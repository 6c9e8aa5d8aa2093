/* Products and triangular solutions on strips. Part of vector.h. */

#define TILE_ROWS (TILE_VECTORS * LANES)

INLINE void multiply_tile(const strip_product *task, int row, int vectors, int column,
                          int columns) {
  vector sum[TILE_COLUMNS][TILE_VECTORS];
  UNROLLED
  for (int j = 0; j < columns; j++) {
    UNROLLED
    for (int i = 0; i < vectors; i++) sum[j][i] = spread(0);
  }
  const size_t across = task->b_column, down = task->b_row;
  const double *a = task->a + row, *b = task->b + column * across;
  for (int k = task->depth; k > 0; k--, a += STRIP_ROWS, b += down) {
    UNROLLED
    for (int j = 0; j < columns; j++) {
      const vector factor = spread(b[j * across]);
      UNROLLED
      for (int i = 0; i < vectors; i++) sum[j][i] = fused(load(a + i * LANES), factor, sum[j][i]);
    }
  }
  const vector sign = spread(task->sign);
  const int rows = task->rows - row;
  double *c = task->c + column * task->c_column + row;
  UNROLLED
  for (int j = 0; j < columns; j++, c += task->c_column) {
    UNROLLED
    for (int i = 0; i < vectors; i++) {
      double *at = c + i * LANES;
      const vector value = sign * sum[j][i];
      if (rows >= (i + 1) * LANES) {
        store(at, task->keep ? load(at) + value : value);
      } else if (rows > i * LANES) {
        double part[LANES];
        store(part, value);
        for (int r = 0; r < rows - i * LANES; r++) at[r] = task->keep ? at[r] + part[r] : part[r];
      }
    }
  }
}

/* The last rows go first: where c lies within b, a is triangular, and no row needs a later one. */
INLINE void multiply_columns(const strip_product *task, int column, int columns) {
  for (int row = (task->rows - 1) / TILE_ROWS * TILE_ROWS; row >= 0; row -= TILE_ROWS) {
    if (task->rows - row <= LANES) {
      multiply_tile(task, row, 1, column, columns);
    } else {
      multiply_tile(task, row, TILE_VECTORS, column, columns);
    }
  }
}

KERNEL void multiply(const strip_product *given) {
  /* A copy, which the stores to c cannot change. */
  const strip_product task = *given;
  int j = 0;
  for (; j + TILE_COLUMNS <= task.columns; j += TILE_COLUMNS)
    multiply_columns(&task, j, TILE_COLUMNS);
  for (; TILE_COLUMNS > 4 && j + 4 <= task.columns; j += 4) multiply_columns(&task, j, 4);
  for (; j + 2 <= task.columns; j += 2) multiply_columns(&task, j, 2);
  if (j < task.columns) multiply_columns(&task, j, 1);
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
