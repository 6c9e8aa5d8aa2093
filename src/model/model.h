/* What an algorithm needs to know of a model.
 *
 * A model is a Poisson process of functions. It states their values on a scale of its own
 * choice, any increasing function of the unit Frechet scale, on which they are cheap to draw.
 * The "arrival" of a value at a site is the mean number of functions above it there: the
 * reciprocal of its unit Frechet value. Sites are numbered in the order of their visit. */
#ifndef MAXSIM_MODEL_H
#define MAXSIM_MODEL_H

#include "core/job.h"
#include "random/rng.h"

typedef struct model model;

/* One thread's means to draw functions. A family extends it with its own scratch. */
typedef struct {
  const model *law;
  job *work;
  rng stream;
  double *values; /* the last function that was drawn in full */
  int64_t fields; /* a running count of Gaussian fields */
} drawer;

/* A request for a function with this arrival at `site`, and otherwise of law P_site. It is of
 * use only if it stays below `ceiling` at the first `visited` sites. */
typedef struct {
  int site, visited;
  double arrival;
  const double *ceiling;
} proposal;

typedef struct {
  drawer *(*new_drawer)(const model *self, job *work);
  /* Announces the next `count` replicates of a block of `total`. When `done` is 0, the drawer
   * must forget what it has drawn ahead, so that a block depends on its stream alone. */
  void (*expect)(drawer *self, int done, int count, int total);
  /* Whether the function stays below the ceiling; if so, it is in self->values. */
  bool (*propose)(drawer *self, const proposal *request);
  /* Turns values at one site into their arrivals, in place. */
  void (*to_arrivals)(const model *self, int site, int count, double *values);
} model_methods;

struct model {
  const model_methods *methods;
  int n_sites;
};

drawer drawer_new(const model *law, job *work);

/* The `to_arrivals` of a model whose scale is the logarithm of the unit Frechet scale. */
void arrivals_from_logs(const model *self, int site, int count, double *values);

/* Named numbers from the host, which leaves the job if one is missing or of another length. */
typedef struct parameters {
  const double *(*get)(const struct parameters *self, const char *name, size_t length);
} parameters;

static inline double parameter(const parameters *source, const char *name) {
  return *source->get(source, name, 1);
}

/* All that a family's constructor may draw on. */
typedef struct {
  job *work;
  const parameters *parameters;
  int n_sites;
  bool screen;
  const struct field *field; /* NULL unless the family is Gaussian */
} model_inputs;

typedef const model *model_constructor(const model_inputs *inputs);

#endif
