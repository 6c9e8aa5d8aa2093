#include "algorithm/table.h"

#include "algorithm/extremal.h"
#include "gaussian/screen.h"

typedef struct {
  job *work;
  run_plan plan;
  int first;
  table_row *rows;
} table;

static void draw_row(job *work, void *data) {
  table *self = data;
  const rng stream = rng_stream(self->plan.seed, self->first);
  run_plan *plan = &self->plan;
  plan->seed = (rng_seed){{stream.word[0], stream.word[1]}};
  plan->scale.law = plan->law = recipe_build(work, &self->rows->parts, FOR_DRAWS);
  plan->method = extremal_new(work, (extremal_plan){.steps = plan->law->n_sites, .screen = true});
  plan->column_site = self->rows->column_site;
  driver_run(driver_new(work, plan), 0, 1,
             &(destination){.values = self->rows->values, .stride = plan->replicates});
}

static void run_row(void *data, int index, int thread) {
  (void)thread;
  table own = *(const table *)data;
  own.first += index;
  own.rows += index;
  own.rows->refusal = job_try(own.work, draw_row, &own);
}

/* Rows that differ only in their kernel have the same neighbours, which are found once. */
static void share_neighbours(job *work, int count, table_row *rows) {
  const model_inputs *first = &rows->parts.inputs;
  if (count < 2 || !first->gamma || first->field || first->stretched) return;
  const screen_set *layout = screens_layout(work, first->gamma);
  for (int r = 0; r < count; r++) {
    model_inputs *inputs = &rows[r].parts.inputs;
    const site_set *sites = inputs->sites;
    if (sites && sites->coordinates && sites->coordinates == first->sites->coordinates) {
      inputs->layout = layout;
    }
  }
}

void table_run(job *work, const run_plan *plan, int first, int count, table_row *rows) {
  table task = {work, *plan, first, rows};
  task.plan.blocks = 1;
  share_neighbours(work, count, rows);
  job_run(work, count, run_row, &task);
}
