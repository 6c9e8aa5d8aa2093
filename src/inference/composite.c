#include "inference/composite.h"

#include "core/numeric.h"

typedef struct {
  job *work;
  const composite_plan *plan;
  int chunk, chunks; /* the tuples of a row are summed in chunks, a task each */
  tuple_density **densities;
  double *sums, *variances;
} summation;

static void sum_chunk(void *data, int index, int thread) {
  const summation *task = data;
  const composite_plan *plan = task->plan;
  const int row = index / task->chunks, from = index % task->chunks * task->chunk;
  const int least = plan->size == plan->law->n_sites ? 1 : plan->size;
  tuple_density *density = task->densities[thread];
  integrator *integral = &density->partial.integral;
  double sum = 0, variance = 0;
  integral->stream = rng_stream(plan->seed, index);
  for (int t = from; t < min_int(from + task->chunk, plan->tuples); t++) {
    const int *site = plan->tuple + (size_t)t * plan->size;
    if (job_stopped_by(task->work, t)) break;
    if (tuple_density_read(density, &plan->data, row, plan->size, site) < least) continue;
    if (plan->plans)
      integral->plan = plan->plans + ((size_t)row * plan->tuples + t) * plan->plan_length;
    sum += tuple_log_density(density, plan->with_exponent);
    variance += density->variance;
  }
  task->sums[index] = sum;
  task->variances[index] = variance;
  job_advance(task->work, 1);
}

double composite_log_likelihood(job *work, const composite_plan *plan, double *sums) {
  const int chunk = plan->size <= 3 ? 512 : 16, chunks = ceil_div(plan->tuples, chunk);
  const int tasks = plan->data.rows * chunks;
  summation task = {work,
                    plan,
                    chunk,
                    chunks,
                    JOB_NEW(work, work->threads, tuple_density *),
                    JOB_NEW(work, tasks, double),
                    JOB_NEW(work, tasks, double)};
  for (int t = 0; t < work->threads; t++) {
    task.densities[t] =
        tuple_density_new(work, plan->law, plan->size, plan->data.hits != NULL, plan->wanted);
  }
  job_begin_stage(work, "integrating", tasks);
  job_run(work, tasks, sum_chunk, &task);
  double variance = 0;
  for (int row = 0; row < plan->data.rows; row++) {
    sums[row] = 0;
    for (int c = row * chunks; c < (row + 1) * chunks; c++) {
      sums[row] += task.sums[c];
      variance += task.variances[c];
    }
  }
  return variance;
}
