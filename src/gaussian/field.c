#include "gaussian/field.h"

#include "core/numeric.h"

#define MIN_BATCH 8

field_pool field_pool_new(job *work, const field *source, rng *stream) {
  const size_t length = source->max_batch * field_length(source);
  return (field_pool){.source = source,
                      .work = work,
                      .white = {stream, NULL},
                      .normals.next = STOCK_SIZE,
                      .fields = JOB_NEW(work, length, double),
                      .scratch = JOB_NEW(work, source->scratch_length, double)};
}

void field_pool_expect(field_pool *self, int done, int count, int total) {
  if (done == 0) {
    self->used = self->next = self->filled = 0;
    stock_empty(&self->normals);
  }
  self->forecast = done == 0 ? 2.0 * total : (double)self->used * total / done;
  self->growth = (double)total / (done + count);
}

static int batch_size(const field_pool *self) {
  const double used = (double)self->used;
  const double wanted = max_double(self->forecast, used * self->growth) - used;
  /* The forecast errs either way, and one more batch costs less than an unused one. */
  const double least = MIN_BATCH + max_double(used - self->forecast, 0) / 16;
  const double safe = max_double(wanted - sqrt(used), least);
  const int size = (int)min_double(safe, self->source->max_batch);
  /* The kernels take several columns at a time. */
  return min_int(4 * ceil_div(size, 4), self->source->max_batch);
}

const double *field_pool_take(field_pool *self) {
  const field *source = self->source;
  if (self->next == self->filled) {
    self->filled = batch_size(self);
    self->next = 0;
    source->draw(source, self->work, self->white, self->used, self->filled, self->fields,
                 self->scratch);
  }
  self->used++;
  return self->fields + self->next++ * field_length(source);
}
