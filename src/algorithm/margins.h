/* From arrivals, the reciprocals of unit Frechet values, to the margins that the user wants. */
#ifndef MAXSIM_MARGINS_H
#define MAXSIM_MARGINS_H

#include <stddef.h>

typedef enum { MARGINS_FRECHET, MARGINS_UNIFORM, MARGINS_GEV } margin_kind;

typedef struct {
  margin_kind kind;
  const double *loc, *scale, *shape; /* for each column */
} margins;

void margins_apply(const margins *self, int column, int count, const double *arrivals, double *out);

#endif
