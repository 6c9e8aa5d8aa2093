#include "gaussian/stretched.h"

#include <string.h>

#include "gaussian/dense.h"

typedef struct {
  stretched_field *self;
  noise white;
  int64_t point;
  double *out, *scratch;
} one_field;

static void factor_and_draw(job *work, void *data) {
  const one_field *task = data;
  variogram *gamma = &task->self->gamma;
  variogram_tabulate(work, gamma, task->self->table);
  dense_factor *factor = dense_factor_new(work, gamma);
  dense_factor_attach(factor, task->self->factor);
  dense_factorise(work, gamma, factor);
  const field *source = dense_field(work, gamma, factor);
  source->draw(source, work, task->white, task->point, 1, task->out, task->scratch);
}

static void draw(const field *base, job *work, noise white, int64_t first, int count, double *out,
                 double *scratch) {
  /* The field belongs to this thread, so its table may be filled here. */
  one_field task = {(stretched_field *)base, white, first, out, scratch};
  if (!job_nest(work, factor_and_draw, &task)) {
    memset(out, 0, (size_t)count * base->gamma->sites.n * sizeof(double));
  }
}

stretched_field *stretched_field_new(job *work, const variogram *gamma, const site_tree *tree) {
  const size_t n = gamma->sites.n;
  stretched_field *self = JOB_NEW(work, 1, stretched_field);
  /* The rounding bounds that of any factorisation. The cost is scaled down by the cost of a
   * screen that serves one proposal. */
  *self =
      (stretched_field){.base = {&self->gamma, 1e-12, (double)(n * n) / 40, 1, n, draw, NULL, NULL},
                        .gamma = *gamma,
                        .range = gamma->range,
                        .table = JOB_NEW(work, n * n, double),
                        .factor = JOB_NEW(work, triangle_length((int)n), double)};
  self->earlier = screens_new(work, &self->base, tree, SCREENS_TRANSIENT, NULL);
  self->around = screens_new(work, &self->base, tree, SCREENS_TRANSIENT | SCREENS_AROUND, NULL);
  return self;
}

void stretched_field_set(stretched_field *self, double stretch, int anchor) {
  self->gamma.range = self->range / stretch;
  self->gamma.table = NULL;
  screen_forget(self->earlier, anchor);
  screen_forget(self->around, anchor);
}
