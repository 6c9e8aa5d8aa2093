#include "gaussian/cholesky.h"

#include <math.h>

#include "core/numeric.h"

/* Rows in one BLAS call: few enough that a slow BLAS returns soon. */
#define ROWS 1024

static size_t panel_offset(int n, int panel) {
  const size_t p = panel;
  return PANEL * (p * n - PANEL * (p * (p - 1) / 2));
}

size_t triangle_length(int n) {
  const size_t rest = n % PANEL;
  return panel_offset(n, n / PANEL) + rest * rest;
}

/* The block whose corner is at row i and column j. */
static block corner(triangle a, int i, int j) {
  const int first = j - j % PANEL, height = a.n - first;
  const size_t column = panel_offset(a.n, j / PANEL) + (size_t)(j - first) * height;
  return (block){a.values + (column + i - first), height};
}

double *triangle_column(triangle a, int j) {
  return corner(a, 0, j).at;
}

/* The step that factors columns `first` to `end` - 1, all in one panel. */
typedef struct {
  job *work;
  triangle a;
  int first, end;
  bool definite;
  double tolerance, *variance;
  int *pivot;
} panel_step;

static int64_t cube(int n) {
  return (int64_t)n * n * n;
}

static void update_panel(void *data, int task, int thread) {
  (void)thread;
  const panel_step *step = data;
  const triangle a = step->a;
  const int panel = step->end / PANEL + task, depth = step->end - step->first;
  const int from = max_int(step->end, panel * PANEL), to = min_int((panel + 1) * PANEL, a.n);
  const block beside = corner(a, from, step->first);
  add_square(to - from, depth, -1, beside, corner(a, from, from));
  for (int row = to; row < a.n && !job_stopped(step->work); row += ROWS) {
    subtract_cross(min_int(ROWS, a.n - row), to - from, depth, corner(a, row, step->first), beside,
                   corner(a, row, from));
  }
}

static void update_later_columns(panel_step *step) {
  const int n = step->a.n;
  if (step->end == n || step->end == step->first) return;
  job_run(step->work, ceil_div(n, PANEL) - step->end / PANEL, update_panel, step);
  job_advance(step->work, cube(n - step->first) - cube(n - step->end));
}

static void factor_diagonal(void *data, int task, int thread) {
  (void)task, (void)thread;
  panel_step *step = data;
  step->definite = factor_lower(step->end - step->first, corner(step->a, step->first, step->first));
}

static void solve_rows(void *data, int task, int thread) {
  (void)thread;
  const panel_step *step = data;
  const int row = step->end + task * PANEL;
  divide_by_lower(min_int(PANEL, step->a.n - row), step->end - step->first,
                  corner(step->a, step->first, step->first), corner(step->a, row, step->first));
}

bool cholesky(job *work, triangle a) {
  job_begin_stage(work, "factorising", cube(a.n));
  for (int first = 0; first < a.n; first += PANEL) {
    panel_step step = {.work = work, .a = a, .first = first, .end = min_int(first + PANEL, a.n)};
    job_run(work, 1, factor_diagonal, &step);
    if (!step.definite) return false;
    job_run(work, ceil_div(a.n - step.end, PANEL), solve_rows, &step);
    update_later_columns(&step);
  }
  return true;
}

/* Exchanges variables j < p in the finished columns and in the matrix that remains. */
static void exchange(const panel_step *step, int j, int p) {
  const triangle a = step->a;
  double *left = triangle_column(a, j), *right = triangle_column(a, p);
  for (int c = 0; c < j; c++) swap_doubles(corner(a, j, c).at, corner(a, p, c).at);
  for (int i = j + 1; i < p; i++) swap_doubles(&left[i], corner(a, p, i).at);
  for (int i = p + 1; i < a.n; i++) swap_doubles(&left[i], &right[i]);
  swap_doubles(&left[j], &right[p]);
  swap_doubles(&step->variance[j], &step->variance[p]);
  const int kept = step->pivot[j];
  step->pivot[j] = step->pivot[p];
  step->pivot[p] = kept;
}

/* Pulls `end` in if the variance runs out within the panel. */
static void factor_panel_pivoted(void *data, int task, int thread) {
  (void)task, (void)thread;
  panel_step *step = data;
  const triangle a = step->a;
  double *variance = step->variance;
  for (int j = step->first; j < step->end && !job_stopped(step->work); j++) {
    int largest = j;
    for (int i = j + 1; i < a.n; i++) largest = variance[i] > variance[largest] ? i : largest;
    if (!(variance[largest] > step->tolerance)) {
      step->end = j;
      return;
    }
    if (largest > j) exchange(step, j, largest);
    double *column = triangle_column(a, j);
    const block done = corner(a, j, step->first);
    subtract_times_row(a.n - j, j - step->first, done, done, column + j);
    column[j] = sqrt(variance[j]);
    for (int i = j + 1; i < a.n; i++) {
      column[i] /= column[j];
      variance[i] -= column[i] * column[i];
    }
  }
}

static double largest_entry(job *work, triangle a, int from) {
  double largest = 0;
  for (int j = from; j < a.n; j++) {
    job_check(work);
    const double *column = triangle_column(a, j);
    for (int i = j; i < a.n; i++) {
      if (isnan(column[i])) return INFINITY;
      largest = max_double(largest, fabs(column[i]));
    }
  }
  return largest;
}

int cholesky_pivoted(job *work, triangle a, double tolerance, int *pivot, double *remainder) {
  panel_step step = {.work = work, .a = a, .tolerance = tolerance, .pivot = pivot};
  step.variance = JOB_NEW(work, a.n, double);
  for (int i = 0; i < a.n; i++) {
    pivot[i] = i;
    step.variance[i] = triangle_column(a, i)[i];
  }
  job_begin_stage(work, "factorising", cube(a.n));
  do {
    step.first = step.end;
    step.end = min_int(step.first + PANEL, a.n);
    job_run(work, 1, factor_panel_pivoted, &step);
    update_later_columns(&step);
  } while (step.end == step.first + PANEL && step.end < a.n);
  *remainder = largest_entry(work, a, step.end);
  return step.end;
}

/* The last panel goes first, so that each one still finds its own rows of x unchanged. */
void cholesky_multiply(job *work, triangle factor, int rank, int count, block x) {
  for (int panel = ceil_div(rank, PANEL) - 1; panel >= 0; panel--) {
    const int first = panel * PANEL, end = min_int(first + PANEL, rank);
    for (int row = end; row < factor.n; row += ROWS) {
      if (job_stopped(work)) return;
      add_product(min_int(ROWS, factor.n - row), count, end - first, corner(factor, row, first),
                  block_from_row(x, first), block_from_row(x, row));
    }
    multiply_lower(end - first, count, corner(factor, first, first), block_from_row(x, first));
  }
}
