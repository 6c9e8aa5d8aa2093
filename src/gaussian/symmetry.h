/* Mirror symmetries of a set of sites, such as those of a full grid.
 *
 * Under two mirrors a stationary field is the sum of four independent parts, each even or odd in
 * each mirror and each living on a quarter of the sites. Drawing the parts takes a quarter of the
 * work, and factorising them a sixteenth. */
#ifndef MAXSIM_SYMMETRY_H
#define MAXSIM_SYMMETRY_H

#include "gaussian/sites.h"

#define MAX_IMAGES 4

/* An orbit is a site with its images. Bit m of an image's number says that mirror m made it, and
 * bit m of a part's number that the part is odd in mirror m. Site 0 leads orbit 0. */
typedef struct {
  int images, orbits;
  int *site; /* images x orbits; a site on a mirror is its own image */
} symmetry;

/* With no mirror that fits up to rounding, each site is an orbit alone. So it is if `sites` is
 * NULL; `n` is their number. */
symmetry symmetry_find(job *work, const site_set *sites, int n);

/* A part vanishes on a mirror in which it is odd. */
bool symmetry_in_part(const symmetry *self, int orbit, int part);

/* Turns values of the parts into values at the images, and, but for a factor `images`, back. */
static inline void symmetry_transform(int images, double *x) {
  if (images == 1) return;
  const double sum = x[0] + x[1], difference = x[0] - x[1];
  const double other_sum = images == 4 ? x[2] + x[3] : 0;
  const double other_difference = images == 4 ? x[2] - x[3] : 0;
  x[0] = sum + other_sum;
  x[1] = difference + other_difference;
  if (images == 2) return;
  x[2] = sum - other_sum;
  x[3] = difference - other_difference;
}

#endif
