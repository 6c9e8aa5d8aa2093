#include "inference/pairwise.h"

#include <string.h>

#include "core/numeric.h"
#include "gaussian/variogram.h"
#include "inference/tuple_density.h"

/* A task takes all pairs in a block of rows, so no two write to one place. */
#define BLOCK_ROWS 64
#define LOG_Z_STEP 1e-4

/* A model, with its short cut if it has one, and each thread's general route. */
typedef struct {
  const pair_density *quick;
  tuple_density **general;
  bool by_chain_rule;
} pair_model;

typedef struct {
  job *work;
  const pairwise_plan *plan;
  const pairwise_result *out;
  int blocks;
  pair_model *models;  /* the plan's own, then the nearby ones */
  double *changes;     /* BLOCK_ROWS x moves for each thread */
  double *information; /* moves x moves for each block */
} summation;

static double general_value(const summation *task, int which, const pair_request *at, int row) {
  tuple_density *density = task->models[which].general[at->thread];
  const int count =
      tuple_density_read(density, &task->plan->data, at->first_row + row, 2, at->site);
  const bool counts = count == 2 || (count == 1 && task->plan->law->n_sites == 2);
  if (counts && job_stopped(task->work)) return NAN;
  return counts ? tuple_log_density(density, true) : 0;
}

static pair_term general_term(const summation *task, const pair_request *at, int row) {
  pair_term term = {general_value(task, 0, at, row), 0, {0, 0}};
  tuple_density *density = task->models[0].general[at->thread];
  for (int i = 0; task->out->slopes && term.value != 0 && i < density->count; i++) {
    const double log_z = density->log_z[i];
    double *slope = &term.by_log_z[density->site[i] != at->site[0]];
    for (int side = -1; side <= 1; side += 2) {
      density->log_z[i] = log_z + side * LOG_Z_STEP;
      *slope += side * tuple_log_density(density, true) / (2 * LOG_Z_STEP);
    }
    density->log_z[i] = log_z;
  }
  return term;
}

static void quick_terms(const pair_model *law, const pair_request *at, pair_term *out) {
  if (law->quick) {
    law->quick->evaluate(law->quick, at, out);
    return;
  }
  for (int row = 0; row < at->rows; row++) out[row].value = NAN;
}

/* A difference is taken between two values of one route, whose errors then cancel. */
static void find_changes(const summation *task, int move, const pair_request *at,
                         const pair_term *term, const bool *general, double *change) {
  const pair_model *nearby = &task->models[move + 1];
  if (nearby->by_chain_rule) {
    const double step =
        variogram_at(task->plan->nearby[move].other_gamma, at->site[0], at->site[1]) -
        variogram_at(task->models[0].quick->gamma, at->site[0], at->site[1]);
    for (int row = 0; row < at->rows; row++) change[row] = step * term[row].by_gamma;
  } else {
    pair_term moved[BLOCK_ROWS];
    quick_terms(nearby, at, moved);
    for (int row = 0; row < at->rows; row++) change[row] = moved[row].value - term[row].value;
  }
  for (int row = 0; row < at->rows; row++) {
    if (!general[row] && !isnan(change[row])) continue;
    const double from = general[row] ? term[row].value : general_value(task, 0, at, row);
    change[row] = from == 0 ? 0 : general_value(task, move + 1, at, row) - from;
  }
}

static void add_pair(const summation *task, const pair_request *at, double weight,
                     double *information) {
  const pairwise_result *out = task->out;
  const size_t rows = task->plan->data.rows, moves = task->plan->moves;
  pair_term term[BLOCK_ROWS];
  bool general[BLOCK_ROWS];
  quick_terms(&task->models[0], at, term);
  for (int row = 0; row < at->rows; row++) {
    general[row] = isnan(term[row].value);
    if (general[row]) term[row] = general_term(task, at, row);
    out->sums[at->first_row + row] += weight * term[row].value;
  }
  for (int i = 0; out->slopes && i < 2; i++) {
    double *slope = out->slopes + at->site[i] * rows + at->first_row;
    for (int row = 0; row < at->rows; row++) slope[row] += weight * term[row].by_log_z[i];
  }
  double *changes = task->changes + BLOCK_ROWS * moves * at->thread;
  for (size_t k = 0; k < moves; k++) {
    double *change = changes + BLOCK_ROWS * k;
    find_changes(task, (int)k, at, term, general, change);
    add_scaled(at->rows, weight, change, out->changes + k * rows + at->first_row);
    for (size_t l = 0; l <= k; l++) {
      information[k * moves + l] += weight * dot(at->rows, change, changes + BLOCK_ROWS * l);
    }
  }
}

static void sum_block(void *data, int block, int thread) {
  const summation *task = data;
  const pairwise_plan *plan = task->plan;
  const int64_t rows = plan->data.rows;
  const int first = (int)(rows * block / task->blocks);
  pair_request at = {{0, 0}, first, (int)(rows * (block + 1) / task->blocks) - first, thread};
  double *information = task->information + (size_t)block * plan->moves * plan->moves;
  for (int p = 0; p < plan->pairs && !job_stopped_by(task->work, p); p++) {
    memcpy(at.site, plan->pair + 2 * (size_t)p, sizeof at.site);
    add_pair(task, &at, plan->weight[p], information);
    if (p % 64 == 63) job_advance(task->work, 64);
  }
}

static pair_model pair_model_new(job *work, const model *law, const maxima_table *data,
                                 bool by_chain_rule) {
  const bool quick = law->prepare_pairs && !by_chain_rule;
  const pair_model self = {quick ? law->prepare_pairs(law, work, data) : NULL,
                           JOB_NEW(work, work->threads, tuple_density *), by_chain_rule};
  for (int t = 0; t < work->threads; t++) {
    self.general[t] = tuple_density_new(work, law, 2, data->hits != NULL, (point_budget){1, 1, 0});
  }
  return self;
}

static double *zeroed(double *x, size_t count) {
  for (size_t i = 0; i < count; i++) x[i] = 0;
  return x;
}

void pairwise_log_likelihood(job *work, const pairwise_plan *plan, const pairwise_result *out) {
  const size_t rows = plan->data.rows, moves = plan->moves, square = moves * moves;
  const int blocks = min_int(2 * ceil_div((int)rows, 2 * BLOCK_ROWS), (int)rows);
  summation task = {work,
                    plan,
                    out,
                    blocks,
                    JOB_NEW(work, moves + 1, pair_model),
                    JOB_NEW(work, BLOCK_ROWS * moves * work->threads, double),
                    zeroed(JOB_NEW(work, square * blocks, double), square * blocks)};
  task.models[0] = pair_model_new(work, plan->law, &plan->data, false);
  const bool has_chain_rule = task.models[0].quick && task.models[0].quick->gamma;
  for (size_t k = 0; k < moves; k++) {
    task.models[k + 1] = pair_model_new(work, plan->nearby[k].law, &plan->data,
                                        has_chain_rule && plan->nearby[k].other_gamma);
  }
  zeroed(out->sums, rows);
  zeroed(out->changes, rows * moves);
  zeroed(out->information, square);
  if (out->slopes) zeroed(out->slopes, rows * plan->law->n_sites);
  job_begin_stage(work, "integrating", (int64_t)blocks * plan->pairs);
  job_run(work, blocks, sum_block, &task);
  for (int block = 0; block < blocks; block++) {
    add_scaled((int)square, 1, task.information + block * square, out->information);
  }
  for (size_t k = 0; k < moves; k++) {
    for (size_t l = 0; l < k; l++)
      out->information[l * moves + k] = out->information[k * moves + l];
  }
}
