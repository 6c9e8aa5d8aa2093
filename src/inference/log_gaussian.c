#include "inference/log_gaussian.h"

#include "core/numeric.h"
#include "core/special.h"
#include "inference/precision.h"

#define TASK_EVENTS 32

typedef struct {
  job *work;
  precision inverse;
  int events;
  const double *log_y;
  const log_intensities *out;
  double *scratch;
  size_t room; /* in the scratch, for each thread */
} evaluation;

/* The increments from the last site, less their mean. A missing site takes the mean of the others,
 * though any value would do. Returns the value at the last site. */
static double centre(const precision *inverse, const double *log_y, double *increments) {
  const int n = inverse->n;
  double sum = 0;
  int seen = 0;
  for (int i = 0; i < n; i++) {
    sum += isnan(log_y[i]) ? 0 : log_y[i];
    seen += !isnan(log_y[i]);
  }
  const double filler = sum / seen, last = isnan(log_y[n - 1]) ? filler : log_y[n - 1];
  for (int i = 0; i < n; i++) {
    increments[i] = (isnan(log_y[i]) ? filler : log_y[i]) - last + inverse->to_last[i];
  }
  return last;
}

/* `columns` has room for one column of the precision's factor for each missing site. */
static void integrate_missing(const evaluation *task, int event, double *columns) {
  const int n = task->inverse.n;
  const double *log_y = task->log_y + (size_t)event * n;
  double *gradient = task->out->gradient + (size_t)event * n, *column = columns;
  for (int site = 0; site < n; site++) {
    if (!isnan(log_y[site])) continue;
    if (job_stopped(task->work)) return;
    precision_column(&task->inverse, site, column);
    for (const double *earlier = columns; earlier < column; earlier += n) {
      kernels->add_scaled(n, -earlier[site], earlier, column);
    }
    const double root = sqrt(column[site]), score = gradient[site] / root;
    multiply(n, 1 / root, column);
    kernels->add_scaled(n, -score, column, gradient);
    task->out->value[event] += 0.5 * score * score + M_LN_SQRT_2PI - log(root);
    task->out->laplacian[event] += kernels->dot(n, column, column);
    column += n;
  }
  for (int site = 0; site < n; site++) gradient[site] = isnan(log_y[site]) ? 0 : gradient[site];
}

static void evaluate_some(void *data, int index, int thread) {
  const evaluation *task = data;
  const precision *inverse = &task->inverse;
  const log_intensities *out = task->out;
  const size_t n = inverse->n;
  const int first = index * TASK_EVENTS, count = min_int(TASK_EVENTS, task->events - first);
  const double constant = inverse->log_determinant + (double)(n - 1) * M_LN_SQRT_2PI;
  double *increments = task->scratch + thread * task->room;
  for (int k = 0; k < count; k++) {
    out->value[first + k] = -centre(inverse, task->log_y + (first + k) * n, increments + k * n);
  }
  precision_pull(inverse, count, increments, out->gradient + first * n);
  for (int k = 0; k < count; k++) {
    double *gradient = out->gradient + (first + k) * n;
    out->value[first + k] += 0.5 * kernels->dot((int)n, increments + k * n, gradient) - constant;
    out->laplacian[first + k] = -inverse->trace;
    gradient[n - 1] -= 1;
    integrate_missing(task, first + k, increments + TASK_EVENTS * n);
  }
  job_advance(task->work, count);
}

static int most_missing(int n, int events, const double *log_y) {
  int most = 0;
  for (int event = 0; event < events; event++, log_y += n) {
    int missing = 0;
    for (int i = 0; i < n; i++) missing += isnan(log_y[i]) != 0;
    most = max_int(most, missing);
  }
  return most;
}

void log_gaussian_intensities(job *work, const variogram *gamma, int events, const double *log_y,
                              const log_intensities *out) {
  const size_t n = gamma->sites.n, room = (TASK_EVENTS + most_missing((int)n, events, log_y)) * n;
  evaluation task = {work, precision_new(work, gamma), events, log_y, out, NULL, room};
  if (!task.inverse.strips) {
    for (int event = 0; event < events; event++) out->value[event] = out->laplacian[event] = NAN;
    for (size_t cell = 0; cell < n * events; cell++) out->gradient[cell] = NAN;
    return;
  }
  task.scratch = JOB_NEW(work, room * work->threads, double);
  job_begin_stage(work, "evaluating", events);
  job_run(work, ceil_div(events, TASK_EVENTS), evaluate_some, &task);
}
