#include "gaussian/tuples.h"

#include <string.h>

typedef struct {
  job *work;
  const site_set *sites;
  double separation;
  int size, most, count, *tuple, *out;
} listing;

/* The `count` candidates are close to all `depth` sites chosen. Those of the next depth follow. */
static void extend(listing *self, int depth, int *candidates, int count) {
  if (depth == self->size) {
    if (self->out) {
      memcpy(self->out + (size_t)self->count * depth, self->tuple, depth * sizeof(int));
    }
    self->count++;
    return;
  }
  job_check(self->work);
  for (int c = 0; c + self->size - depth <= count && self->count < self->most; c++) {
    int *next = candidates + count, kept = 0;
    self->tuple[depth] = candidates[c];
    for (int j = c + 1; depth + 1 < self->size && j < count; j++) {
      next[kept] = candidates[j];
      kept += site_separation(self->sites, candidates[c], candidates[j]) <= self->separation;
    }
    extend(self, depth + 1, next, kept);
  }
}

int close_tuples(job *work, const site_set *sites, double separation, int size, int most,
                 int *out) {
  listing self = {work, sites, separation, size, most, 0, JOB_NEW(work, size, int), out};
  int *candidates = JOB_NEW(work, (size_t)(size + 1) * sites->n, int);
  for (int i = 0; i < sites->n; i++) candidates[i] = i;
  extend(&self, 0, candidates, sites->n);
  return self.count;
}
