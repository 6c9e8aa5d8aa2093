/* Draws that come from the host in batches, and are handed out one at a time. Each batch belongs
 * to one site. Batches grow while they are used up, within a fixed amount of memory. */
#ifndef MAXSIM_BATCHES_H
#define MAXSIM_BATCHES_H

#include "core/job.h"

typedef struct {
  int key, size, next;
} batch_slot;

typedef struct {
  int slots, width, capacity;
  batch_slot *slot;
  double *draws;
} batch_store;

/* Writes `size` draws as the rows of a column-major matrix. */
typedef void batch_maker(void *data, int size, double *out);

/* For keys below `keys`, and draws of `width` numbers. */
batch_store batches_new(job *work, int keys, int width);

/* The next draw for this key. Its numbers lie `*stride` apart. */
const double *batches_take(batch_store *self, int key, batch_maker *make, void *data,
                           size_t *stride);

#endif
