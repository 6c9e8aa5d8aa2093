/* Where the sites lie, as far as ordering and neighbours need to know. */
#ifndef MAXSIM_SITES_H
#define MAXSIM_SITES_H

#include <stddef.h>

#include "core/job.h"

typedef struct {
  int n, dim;
  const double *coordinates; /* n x dim; NULL if the sites are known by `separations` alone */
  const double *separations; /* n x n, symmetric, growing with distance */
} site_set;

/* The squared distance, or its stand-in. */
static inline double site_separation(const site_set *sites, int i, int j) {
  if (!sites->coordinates) return sites->separations[(size_t)j * sites->n + i];
  double total = 0;
  for (int d = 0; d < sites->dim; d++) {
    const double *axis = sites->coordinates + (size_t)d * sites->n;
    total += (axis[i] - axis[j]) * (axis[i] - axis[j]);
  }
  return total;
}

/* Separations between `site` and `count` consecutive sites. */
void site_separations(const site_set *sites, int site, int from, int count, double *out);

/* For each site, the lowest index of a site at the same place. */
void site_first_copies(job *work, const site_set *sites, int *first);

#endif
