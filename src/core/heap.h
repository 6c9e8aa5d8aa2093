/* A binary heap of indices, the one with the largest key first. */
#ifndef MAXSIM_HEAP_H
#define MAXSIM_HEAP_H

typedef struct {
  int size, *item;
  const double *key;
} heap;

static inline void heap_sink(heap *self, int slot) {
  const int item = self->item[slot];
  for (int child = 2 * slot + 1; child < self->size; slot = child, child = 2 * slot + 1) {
    child +=
        child + 1 < self->size && self->key[self->item[child + 1]] > self->key[self->item[child]];
    if (!(self->key[self->item[child]] > self->key[item])) break;
    self->item[slot] = self->item[child];
  }
  self->item[slot] = item;
}

/* Call after the keys have changed. */
static inline void heap_restore(heap *self) {
  for (int slot = self->size / 2 - 1; slot >= 0; slot--) heap_sink(self, slot);
}

static inline int heap_pop(heap *self) {
  const int first = self->item[0];
  self->item[0] = self->item[--self->size];
  heap_sink(self, 0);
  return first;
}

#endif
