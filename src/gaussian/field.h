/* A source of unconditional Gaussian fields, and the pool that hands them out one at a time. */
#ifndef MAXSIM_FIELD_H
#define MAXSIM_FIELD_H

#include "gaussian/variogram.h"
#include "random/quasi.h"

typedef struct field field;

/* The most columns in one sum of variograms. */
#define FIELD_MAX_TERMS 520

struct field {
  const variogram *gamma;
  double rounding;      /* about the largest error in a covariance of the fields drawn */
  double cost_per_site; /* operations for each site of a field */
  int max_batch;
  size_t scratch_length;
  /* Writes `count` independent fields, one after the other. They take the noise of the points
   * from `first` on. Runs inside a task. */
  void (*draw)(const field *self, job *work, noise white, int64_t first, int count, double *out,
               double *scratch);
  /* A field on a grid knows each site's cell, and sums weighted columns of the variogram for all
   * cells at once, into its scratch. Else both are NULL. */
  const int *cell;
  void (*sum_variograms)(const field *self, int terms, const int *site, const double *weight,
                         double *out);
};

/* Fields are cheap in batches, but those left at the end of a block are wasted. The pool
 * therefore sizes each batch by the use that the block has made of it so far. */
typedef struct {
  const field *source;
  job *work;
  noise white;
  double *fields, *scratch;
  int next, filled;
  int64_t used;
  double forecast, growth;
} field_pool;

field_pool field_pool_new(job *work, const field *source, rng *stream);

/* Announces the next `count` replicates of a block of `total`; `done` = 0 starts afresh. */
void field_pool_expect(field_pool *self, int done, int count, int total);

/* A new field, valid until the next call. Its values mean nothing once the job has stopped. */
const double *field_pool_take(field_pool *self);

#endif
