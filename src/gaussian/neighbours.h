/* The sites that lie nearest to a site. */
#ifndef MAXSIM_NEIGHBOURS_H
#define MAXSIM_NEIGHBOURS_H

#include "gaussian/tree.h"
#include "gaussian/variogram.h"

#define MAX_NEIGHBOURS 32

const site_tree *neighbours_prepare(job *work, const variogram *gamma);

/* Appends to the `have` entries of `chosen` the `want` other sites nearest to `site` among the
 * first `among`, the nearest first. Returns the new length, which is less if sites run out. */
int neighbours_append(const site_tree *tree, int site, int among, int want, int *chosen, int have);

#endif
