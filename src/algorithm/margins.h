/* From arrivals, the reciprocals of unit Frechet values, to the margins that the user wants. */
#ifndef MAXSIM_MARGINS_H
#define MAXSIM_MARGINS_H

#include "model/model.h"

typedef enum { MARGINS_FRECHET, MARGINS_UNIFORM, MARGINS_GEV, MARGINS_NATIVE } margin_kind;

typedef struct {
  margin_kind kind;
  const double *loc, *scale, *shape; /* rows x columns; NaN gives a missing value */
  int rows;                          /* 1 if all rows have the same */
  const model *law; /* for its native scale, which is unit Frechet unless it says otherwise */
} margins;

void margins_apply(const margins *self, int first_row, int column, int count,
                   const double *arrivals, double *out);

#endif
