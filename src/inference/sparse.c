#include "inference/sparse.h"

void sparse_products(job *work, const sparse_events *x, int n, const double *table, double *out) {
  for (int first = 0, end = 0; first < x->count; first = end) {
    while (end < x->count && x->event[end] == x->event[first]) end++;
    job_check(work);
    for (int i = first; i < end; i++) {
      const double *column = table + (size_t)x->site[i] * n;
      double sum = 0;
      for (int j = first; j < end; j++) sum += column[x->site[j]] * x->value[j];
      out[i] = sum;
    }
  }
}
