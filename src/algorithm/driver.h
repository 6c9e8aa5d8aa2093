/* Runs an algorithm over blocks of replicates, on threads, and writes out the results.
 *
 * Each block has its own random stream, so a result does not depend on who draws it, or when. */
#ifndef MAXSIM_DRIVER_H
#define MAXSIM_DRIVER_H

#include "algorithm/algorithm.h"
#include "algorithm/margins.h"

/* Where one block goes: its first row in column-major arrays of `stride` rows. */
typedef struct {
  double *values;
  int *hits;    /* NULL if not wanted */
  double *cost; /* COSTS columns; wanted along with `hits` */
  size_t stride;
} destination;

typedef struct {
  const model *law;
  const algorithm *method;
  rng_seed seed;
  int replicates, blocks;
  int columns;
  const int *column_site; /* the site shown in each column */
  margins scale;
  bool with_hits;
} run_plan;

typedef struct driver driver;

driver *driver_new(job *work, const run_plan *plan);

int plan_first_row(const run_plan *plan, int block);
int plan_rows(const run_plan *plan, int block);

/* Draws `count` blocks, from block `first` on, each to its own destination. */
void driver_run(driver *self, int first, int count, const destination *targets);

#endif
