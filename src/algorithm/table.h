/* Exact replicates of many models, with a model to each task. */
#ifndef MAXSIM_TABLE_H
#define MAXSIM_TABLE_H

#include "algorithm/driver.h"
#include "model/recipe.h"

typedef struct {
  recipe parts;
  const int *column_site;
  double *values;      /* replicates x columns */
  const char *refusal; /* why it could not be drawn; NULL if it was */
} table_row;

/* Row r draws from a seed that depends only on the plan's and on `first` + r. The plan gives all
 * but the model, the algorithm and the columns. */
void table_run(job *work, const run_plan *plan, int first, int count, table_row *rows);

#endif
