/* Numbers the distinct keys of a long stream. The table grows with them, and not with the stream,
 * so it stays in the cache where they are few. */
#ifndef MAXSIM_DISTINCT_H
#define MAXSIM_DISTINCT_H

#include "core/job.h"

typedef struct {
  job *work;
  int bits, count;
  uint64_t *key;
  int *number; /* -1 in an empty slot */
} distinct_keys;

distinct_keys distinct_keys_new(job *work);

/* From 0, in order of first appearance. */
int distinct_number(distinct_keys *self, uint64_t key);

#endif
