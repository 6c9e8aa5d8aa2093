#include "gaussian/sites.h"

#include <stdlib.h>
#include <string.h>

void place_separations(const site_set *sites, place centre, int from, int count,
                       double *restrict out) {
  if (!sites->coordinates) {
    memcpy(out, centre.at + from, count * sizeof(double));
    return;
  }
  for (int d = 0; d < sites->dim; d++) {
    const double *axis = sites->coordinates + (size_t)d * sites->n;
    const double c = centre.at[d * centre.stride], *x = axis + from;
    if (d == 0) {
      SIMD
      for (int i = 0; i < count; i++) out[i] = (x[i] - c) * (x[i] - c);
    } else {
      SIMD
      for (int i = 0; i < count; i++) out[i] += (x[i] - c) * (x[i] - c);
    }
  }
}

typedef struct {
  const site_set *sites;
  int index;
} site_handle;

static int compare_places(const site_handle *a, const site_handle *b) {
  for (int d = 0; d < a->sites->dim; d++) {
    const double *axis = a->sites->coordinates + (size_t)d * a->sites->n;
    if (axis[a->index] != axis[b->index]) return axis[a->index] < axis[b->index] ? -1 : 1;
  }
  return 0;
}

static int compare_handles(const void *left, const void *right) {
  const site_handle *a = left, *b = right;
  const int by_place = compare_places(a, b);
  return by_place ? by_place : a->index - b->index;
}

static void first_copies_by_sorting(job *work, const site_set *sites, int *first) {
  site_handle *sorted = JOB_NEW(work, sites->n, site_handle);
  for (int i = 0; i < sites->n; i++) sorted[i] = (site_handle){sites, i};
  qsort(sorted, sites->n, sizeof *sorted, compare_handles);
  for (int i = 0; i < sites->n; i++) {
    const bool repeated = i > 0 && compare_places(&sorted[i - 1], &sorted[i]) == 0;
    first[sorted[i].index] = repeated ? first[sorted[i - 1].index] : sorted[i].index;
  }
}

/* A zero separation is not enough: an invalid matrix must stay whole, to be found out. */
static bool same_column(const site_set *sites, int i, int j) {
  const double *a = sites->separations + (size_t)i * sites->n;
  const double *b = sites->separations + (size_t)j * sites->n;
  if (b[i] != 0) return false;
  for (int k = 0; k < sites->n; k++) {
    if (a[k] != b[k]) return false;
  }
  return true;
}

void site_first_copies(job *work, const site_set *sites, int *first) {
  if (sites->coordinates) {
    first_copies_by_sorting(work, sites, first);
    return;
  }
  for (int j = 0; j < sites->n; j++) {
    job_check(work);
    int i = 0;
    while (i < j && !same_column(sites, i, j)) i++;
    first[j] = i;
  }
}
