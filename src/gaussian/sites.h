/* Where the sites lie, as far as ordering and neighbours need to know. */
#ifndef MAXSIM_SITES_H
#define MAXSIM_SITES_H

#include <stddef.h>

#include "core/job.h"
#include "core/numeric.h"

typedef struct site_set {
  int n, dim;
  const double *coordinates; /* n x dim; NULL if the sites are known by `separations` alone */
  const double *separations; /* n x n, symmetric, growing with distance */
} site_set;

/* A point's coordinates, `stride` apart; or, without coordinates, a site's separations. */
typedef struct {
  const double *at;
  size_t stride;
} place;

static inline place place_of(const site_set *sites, int site) {
  if (sites->coordinates) return (place){sites->coordinates + site, (size_t)sites->n};
  return (place){sites->separations + (size_t)site * sites->n, 1};
}

/* The squared distance, or its stand-in. */
static inline double place_separation(const site_set *sites, place from, int site) {
  if (!sites->coordinates) return from.at[site];
  double total = 0;
  for (int d = 0; d < sites->dim; d++) {
    const double gap = sites->coordinates[(size_t)d * sites->n + site] - from.at[d * from.stride];
    total += gap * gap;
  }
  return total;
}

static inline double site_separation(const site_set *sites, int i, int j) {
  return place_separation(sites, place_of(sites, j), i);
}

/* Separations between a place and `count` consecutive sites. */
void place_separations(const site_set *sites, place centre, int from, int count, double *out);

/* For each site, the lowest index of a site at the same place. */
void site_first_copies(job *work, const site_set *sites, int *first);

#endif
