/* The sets of sites in which every two lie close together. */
#ifndef MAXSIM_TUPLES_H
#define MAXSIM_TUPLES_H

#include "gaussian/sites.h"

/* Counts the sets of `size` sites within this squared distance of each other, but stops after
 * `most`. Writes them to `out`, if given. Only sets whose beginning qualifies are looked at. */
int close_tuples(job *work, const site_set *sites, double separation, int size, int most, int *out);

#endif
