#include "algorithm/algorithm.h"

replicate_group group_new(job *work, int size, int n_sites, bool with_hits) {
  const size_t n = n_sites;
  /* An odd number of cache lines apart, the members do not evict each other. */
  const size_t stride = (n + 15) / 16 * 16 + 8;
  double *tops = JOB_NEW(work, size * stride, double);
  int *hits = with_hits ? JOB_NEW(work, size * stride, int) : NULL;
  replicate *members = JOB_NEW(work, size, replicate);
  for (int r = 0; r < size; r++) {
    members[r] = (replicate){.top = tops + r * stride, .hit = hits ? hits + r * stride : NULL};
  }
  return (replicate_group){.size = size,
                           .member = members,
                           .arrivals = JOB_NEW(work, size * n, double),
                           .scratch = JOB_NEW(work, 2 * n, double),
                           .indices = JOB_NEW(work, n, int)};
}

void replicate_clear(replicate *self, int n_sites, double empty) {
  for (int i = 0; i < n_sites; i++) self->top[i] = empty;
  for (int i = 0; self->hit && i < n_sites; i++) self->hit[i] = 0;
  for (int c = 0; c < COSTS; c++) self->cost[c] = 0;
}

void group_set_arrivals(replicate_group *self, int member, int n_sites, const double *arrivals) {
  for (int i = 0; i < n_sites; i++) *group_arrival(self, member, i) = arrivals[i];
}

int block_first_row(int replicates, int blocks, int block) {
  return (int)((int64_t)replicates * block / blocks);
}
