#include "algorithm/driver.h"

#include "core/numeric.h"

typedef struct {
  draw_state *source;
  replicate_group group;
} worker;

struct driver {
  job *work;
  run_plan plan;
  int group_size, first_block;
  worker *workers;
  const destination *targets;
};

int plan_first_row(const run_plan *plan, int block) {
  return block_first_row(plan->replicates, plan->blocks, block);
}

int plan_rows(const run_plan *plan, int block) {
  return plan_first_row(plan, block + 1) - plan_first_row(plan, block);
}

driver *driver_new(job *work, const run_plan *plan) {
  const int threads = min_int(work->threads, plan->blocks);
  const int rows = ceil_div(plan->replicates, plan->blocks);
  /* A group is larger than usual only while its maxima stay in the cache. */
  const int cached = GROUP * max_int(2, 4096 / plan->law->n_sites);
  driver *self = JOB_NEW(work, 1, driver);
  *self = (driver){.work = work,
                   .plan = *plan,
                   .group_size = min_int(min_int(plan->method->max_group, cached), rows),
                   .workers = JOB_NEW(work, threads, worker)};
  draw_state **sources = draw_states_new(plan->law, work, plan->blocks);
  for (int t = 0; t < threads; t++) {
    self->workers[t] = (worker){
        sources[t], group_new(work, self->group_size, plan->law->n_sites, plan->with_hits)};
    const algorithm *method = plan->method;
    if (method->new_workspace)
      self->workers[t].group.workspace = method->new_workspace(method, plan->law, work);
  }
  job_begin_stage(work, "simulating", plan->replicates);
  return self;
}

/* Renumbers the functions by their first appearance among the columns. */
static void write_hits(const run_plan *plan, const int *hit, int *labels, int *out, size_t stride) {
  int seen = 0;
  for (int i = 0; i < plan->law->n_sites; i++) labels[i] = 0;
  for (int c = 0; c < plan->columns; c++) {
    int *label = &labels[hit[plan->column_site[c]]];
    if (*label == 0) *label = ++seen;
    out[c * stride] = *label;
  }
}

static void write_group(const run_plan *plan, const worker *from, const destination *to, int row) {
  const replicate_group *group = &from->group;
  for (int c = 0; c < plan->columns; c++) {
    const double *arrivals = group_arrival(group, 0, plan->column_site[c]);
    margins_apply(&plan->scale, group->first_row, c, group->size, arrivals,
                  to->values + c * to->stride + row);
  }
  for (int r = 0; plan->with_hits && r < group->size; r++) {
    const replicate *state = &group->member[r];
    write_hits(plan, state->hit, group->indices, to->hits + row + r, to->stride);
    for (int c = 0; c < COSTS; c++) to->cost[c * to->stride + row + r] = (double)state->cost[c];
  }
}

static void run_block(void *data, int task, int thread) {
  const driver *self = data;
  const run_plan *plan = &self->plan;
  const int block = self->first_block + task, rows = plan_rows(plan, block);
  worker mine = self->workers[thread];
  draw_state_start(mine.source, plan->seed, block);
  for (int row = 0; row < rows; row += mine.group.size) {
    mine.group.size = min_int(self->group_size, rows - row);
    mine.group.first_row = plan_first_row(plan, block) + row;
    mine.group.starts_block = row == 0;
    draw_state_expect(mine.source, row, mine.group.size, rows);
    plan->method->fill(plan->method, mine.source, &mine.group);
    if (job_stopped(self->work)) return;
    write_group(plan, &mine, &self->targets[task], row);
    job_advance(self->work, mine.group.size);
  }
}

void driver_run(driver *self, int first, int count, const destination *targets) {
  self->first_block = first;
  self->targets = targets;
  job_run(self->work, count, run_block, self);
}
