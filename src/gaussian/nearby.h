/* The sites nearest to a site of a flat grid, by a walk through the cells around it. */
#ifndef MAXSIM_NEARBY_H
#define MAXSIM_NEARBY_H

#include "gaussian/lags.h"

typedef struct nearby nearby;

/* NULL unless all sites are cells of one flat layer with square axes. */
const nearby *nearby_new(job *work, const site_grid *sites, int n);

/* As neighbours_append(), but -1 if the sites wanted are too sparse for a short walk. */
int nearby_append(const nearby *self, int site, int among, int want, int *chosen, int have);

#endif
