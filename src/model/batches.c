#include "model/batches.h"

#include "core/numeric.h"

#define STORE_LENGTH (1 << 21)
#define MAX_BATCH 1024
#define MIN_BATCH 16

/* If there is no room for a batch at every site, the sites share one: the engine stays at a site
 * for a group of replicates. */
batch_store batches_new(job *work, int keys, int width) {
  const int slots = (double)keys * width * MIN_BATCH <= STORE_LENGTH ? keys : 1;
  const int capacity = max_int(min_int(STORE_LENGTH / slots / width, MAX_BATCH), 1);
  batch_store self = {slots, width, capacity, JOB_NEW(work, slots, batch_slot),
                      JOB_NEW(work, (size_t)slots * capacity * width, double)};
  for (int i = 0; i < slots; i++) self.slot[i] = (batch_slot){.key = -1};
  return self;
}

const double *batches_take(batch_store *self, int key, batch_maker *make, void *data,
                           size_t *stride) {
  batch_slot *slot = &self->slot[key % self->slots];
  double *draws = self->draws + (size_t)(key % self->slots) * self->capacity * self->width;
  if (slot->key != key || slot->next == slot->size) {
    *slot = (batch_slot){key, min_int(slot->key == key ? 2 * slot->size : 4, self->capacity), 0};
    make(data, slot->size, draws);
  }
  *stride = slot->size;
  return draws + slot->next++;
}
