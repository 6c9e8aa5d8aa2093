#include "core/distinct.h"

static distinct_keys with_room(job *work, int bits) {
  const size_t slots = (size_t)1 << bits;
  distinct_keys self = {work, bits, 0, JOB_NEW(work, slots, uint64_t), JOB_NEW(work, slots, int)};
  for (size_t i = 0; i < slots; i++) self.number[i] = -1;
  return self;
}

distinct_keys distinct_keys_new(job *work) {
  return with_room(work, 10);
}

static size_t slot_of(const distinct_keys *self, uint64_t key) {
  const size_t mask = ((size_t)1 << self->bits) - 1;
  size_t slot = (size_t)((key ^ key >> 32) * UINT64_C(0x9e3779b97f4a7c15) >> (64 - self->bits));
  while (self->number[slot] >= 0 && self->key[slot] != key) slot = (slot + 1) & mask;
  return slot;
}

static void grow(distinct_keys *self) {
  distinct_keys larger = with_room(self->work, self->bits + 2);
  for (size_t i = 0; i < (size_t)1 << self->bits; i++) {
    if (self->number[i] < 0) continue;
    const size_t slot = slot_of(&larger, self->key[i]);
    larger.key[slot] = self->key[i];
    larger.number[slot] = self->number[i];
  }
  larger.count = self->count;
  *self = larger;
}

int distinct_number(distinct_keys *self, uint64_t key) {
  if ((size_t)self->count >= (size_t)1 << (self->bits - 1)) grow(self);
  const size_t slot = slot_of(self, key);
  if (self->number[slot] < 0) {
    self->key[slot] = key;
    self->number[slot] = self->count++;
  }
  return self->number[slot];
}
