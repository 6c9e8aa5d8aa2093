#include "inference/composite.h"

#include "core/numeric.h"
#include "probability/pair.h"
#include "probability/partitions.h"

/* One thread's current row and tuple. */
typedef struct {
  differentiator partial;
  int count, *site, *hit, *label;
  double *log_z, *inverse;
  double *single;         /* the log derivative in each site alone, once known */
  double *weight, *total; /* for each subset */
} term;

static double log_partial(term *self, const int *label, int chosen) {
  differentiator_select(&self->partial, self->count, self->site, self->log_z, label, chosen);
  return differentiator_log_partial(&self->partial);
}

static double log_partial_of(term *self, unsigned set) {
  for (int i = 0; i < self->count; i++) self->label[i] = set >> i & 1;
  return log_partial(self, self->label, 1);
}

static double sum_over_partitions(term *self) {
  const unsigned all = (1U << self->count) - 1;
  for (unsigned set = 1; set <= all; set++) {
    self->weight[set] = log_partial_of(self, set);
    if (isnan(self->weight[set]) || job_stopped_by(self->partial.integral.work, set)) return NAN;
  }
  for (int i = 0; i < self->count; i++) self->single[i] = self->weight[1U << i];
  partition_totals(self->count, self->weight, self->total);
  return self->total[all];
}

static double product_over_hits(term *self) {
  double sum = 0;
  for (int i = 0; i < self->count; i++) {
    int earlier = 0;
    while (self->hit[earlier] != self->hit[i]) earlier++;
    if (earlier < i) continue;
    const double value = log_partial(self, self->hit, self->hit[i]);
    if (self->partial.request.size == 1) self->single[i] = value;
    sum += value;
  }
  return sum;
}

/* By Euler's theorem, a max-stable V is the sum of z_i times minus its derivative in z_i. */
static double exponent_of(term *self) {
  const model *law = self->partial.law;
  if (law->native) {
    for (int i = 0; i < self->count; i++) self->inverse[i] = exp(-self->log_z[i]);
    return self->count > 1 ? law->exponent(law, self->count, self->site, self->inverse)
                           : self->inverse[0];
  }
  double sum = 0;
  for (int i = 0; i < self->count; i++) self->label[i] = i;
  for (int i = 0; i < self->count; i++) {
    sum += exp(self->log_z[i] +
               (isnan(self->single[i]) ? log_partial(self, self->label, i) : self->single[i]));
  }
  return sum;
}

static bool read_term(term *self, const composite_plan *plan, int row, int tuple) {
  const size_t first = (size_t)row * plan->law->n_sites;
  self->count = 0;
  for (int j = 0; j < plan->size; j++) {
    const int site = plan->tuple[(size_t)tuple * plan->size + j], i = self->count;
    self->site[i] = site;
    self->log_z[i] = plan->log_z[first + site];
    self->hit[i] = plan->hits ? plan->hits[first + site] : 0;
    self->single[i] = NAN;
    self->count += !isnan(self->log_z[i]);
  }
  return self->count == plan->size || (plan->size == plan->law->n_sites && self->count > 0);
}

typedef struct {
  job *work;
  const composite_plan *plan;
  int chunk, chunks; /* the tuples of a row are summed in chunks, a task each */
  term **terms;
  double *sums;
  const double *pair_sd; /* for each tuple, if they are pairs with a closed form */
} summation;

static const double *closed_form_pairs(job *work, const composite_plan *plan) {
  const gaussian_functions *law = plan->law->functions;
  if (plan->size != 2 || !plan->with_exponent || !law || law->df > 0) return NULL;
  double *sd = JOB_NEW(work, plan->tuples, double);
  for (size_t t = 0; t < (size_t)plan->tuples; t++) {
    sd[t] = sqrt(2 * variogram_at(law->gamma, plan->tuple[2 * t], plan->tuple[2 * t + 1]));
  }
  return sd;
}

static double log_term(term *self, const summation *task, int tuple) {
  const composite_plan *plan = task->plan;
  if (task->pair_sd && self->count == 2) {
    const bool one = self->hit[0] == self->hit[1];
    const double value = pair_brown_resnick_density(task->pair_sd[tuple], self->log_z[0],
                                                    self->log_z[1], one, !one || !plan->hits);
    if (!isnan(value)) return value;
  }
  const double partials = plan->hits ? product_over_hits(self) : sum_over_partitions(self);
  return partials - (plan->with_exponent ? exponent_of(self) : 0);
}

static void sum_chunk(void *data, int index, int thread) {
  const summation *task = data;
  const composite_plan *plan = task->plan;
  const int row = index / task->chunks, from = index % task->chunks * task->chunk;
  term *self = task->terms[thread];
  integrator *integral = &self->partial.integral;
  double sum = 0;
  integral->stream = rng_stream(plan->seed, index);
  for (int t = from; t < min_int(from + task->chunk, plan->tuples); t++) {
    if (job_stopped_by(task->work, t) || !read_term(self, plan, row, t)) continue;
    if (plan->plans)
      integral->plan = plan->plans + ((size_t)row * plan->tuples + t) * plan->plan_length;
    sum += log_term(self, task, t);
  }
  task->sums[index] = sum;
  job_advance(task->work, 1);
}

static term *term_new(job *work, const composite_plan *plan) {
  const size_t size = plan->size, subsets = plan->hits ? 0 : (size_t)1 << size;
  term *self = JOB_NEW(work, 1, term);
  *self = (term){differentiator_new(work, plan->law, plan->size, plan->wanted),
                 0,
                 JOB_NEW(work, size, int),
                 JOB_NEW(work, size, int),
                 JOB_NEW(work, size, int),
                 JOB_NEW(work, size, double),
                 JOB_NEW(work, size, double),
                 JOB_NEW(work, size, double),
                 JOB_NEW(work, subsets, double),
                 JOB_NEW(work, subsets, double)};
  return self;
}

void composite_log_likelihood(job *work, const composite_plan *plan, double *sums) {
  const int chunk = plan->size <= 3 ? 512 : 16, chunks = ceil_div(plan->tuples, chunk);
  const int tasks = plan->rows * chunks;
  summation task = {work,
                    plan,
                    chunk,
                    chunks,
                    JOB_NEW(work, work->threads, term *),
                    JOB_NEW(work, tasks, double),
                    closed_form_pairs(work, plan)};
  for (int t = 0; t < work->threads; t++) task.terms[t] = term_new(work, plan);
  job_begin_stage(work, "integrating", tasks);
  job_run(work, tasks, sum_chunk, &task);
  for (int row = 0; row < plan->rows; row++) {
    sums[row] = 0;
    for (int c = 0; c < chunks; c++) sums[row] += task.sums[row * chunks + c];
  }
}
