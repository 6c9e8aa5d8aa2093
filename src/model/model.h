/* What an algorithm needs to know of a model.
 *
 * A model is a Poisson process of functions. It states their values on a scale of its own
 * choice, any increasing function of the unit Frechet scale, on which they are cheap to draw.
 * The "arrival" of a value at a site is the mean number of functions above it there: the
 * reciprocal of its unit Frechet value. Sites are numbered in the order of their visit. */
#ifndef MAXSIM_MODEL_H
#define MAXSIM_MODEL_H

#include "core/callback.h"
#include "core/index_set.h"
#include "probability/block.h"
#include "random/quasi.h"

typedef struct model model;

/* One thread's means to draw functions. A family extends it with its own scratch. */
typedef struct {
  const model *law;
  job *work;
  rng stream;
  const quasi *points; /* if set, the next function may follow point number `point` */
  int64_t point;
  /* If `smooth`, a family may weight a function rather than reject it, so that with fixed random
   * numbers an estimate is smooth in the parameters. The weight has an arbitrary constant factor.
   */
  bool smooth;
  double weight;
  /* The last function that was accepted. If `support` is set, it has values at those sites only,
   * and elsewhere is too small ever to be the maximum. */
  double *values;
  const int *support;
  int support_size;
  double mark;    /* what the family recalls of it, to find its original time */
  int64_t fields; /* a running count of Gaussian fields */
} draw_state;

/* A request for a function with this arrival at `site`, and otherwise of law P_site.
 *
 * It is of use only if it stays at or below `ceiling` at the other sites before `visited`, which
 * is `site` or more. There may be no ceiling. Unless it is wanted `whole`, the
 * model may leave out sites where it cannot matter to a unit Frechet maximum. */
typedef struct {
  int site, visited;
  double arrival;
  const double *ceiling;
  bool whole;
  bool above_only; /* the ceiling is a maximum at every site, and only values above it matter */
  int sifted;      /* its place, counted from 1, in the batch that it has just survived; else 0 */
} proposal;

/* As many as an index_set holds. */
#define MAX_ABREAST 64

/* Proposals at one site for several replicates, each with its own ceiling. */
typedef struct {
  int site, visited, count;
  double arrival[MAX_ABREAST];
  const double *ceiling[MAX_ABREAST];
} proposal_batch;

typedef struct {
  /* Turns values into their arrivals, in place. Value i is at site `site + i * step`. */
  void (*to_arrivals)(const model *self, int site, int step, int count, double *values);
  double (*from_arrival)(const model *self, int site, double arrival);
} model_scale;

extern const model_scale frechet_scale, log_scale;

/* The exponent function at `count` >= 2 distinct sites, from the reciprocals of finite values;
 * NaN if it has no deterministic formula for so many. Only that of a model that is not max-stable
 * may run inside a task: the others may call routines of R's that can warn. */
typedef double exponent_formula(const model *self, int count, const int *sites,
                                const double *inverse);

/* Prepares the short cut of pair_density.h; NULL if that does not serve these parameters. */
struct maxima_table;
typedef const struct pair_density *pair_density_maker(const model *self, job *work,
                                                      const struct maxima_table *data);

/* The representation by which a model is defined: Poisson times, and a function for each. */
typedef struct {
  void (*draw)(draw_state *self, double time); /* whole, into self->values */
  /* Draws the time of the whole function just accepted, given that function. */
  double (*time_of)(draw_state *self, const proposal *request);
} original_functions;

/* The `time_of` of families whose mark is the time, or its logarithm. */
double time_from_mark(draw_state *self, const proposal *request);
double time_from_log_mark(draw_state *self, const proposal *request);

/* A family embeds this as the first member of its own structure. */
struct model {
  int n_sites;
  model_scale scale;
  /* Whether the function respects the ceiling; if so, it is in self->values. */
  bool (*propose)(draw_state *self, const proposal *request);
  /* The rest may be NULL. */
  /* Begins all these proposals, and returns those that may still succeed. */
  index_set (*sift)(draw_state *self, const proposal_batch *batch);
  draw_state *(*new_draw_state)(const model *self, job *work);
  /* Announces the next `count` replicates of a block of `total`. When `done` is 0, the draw state
   * must forget what it has drawn ahead, so that a block depends on its stream alone. */
  void (*expect)(draw_state *self, int done, int count, int total);
  /* Draws the maxima themselves by a faster exact route, as arrivals, into self->values. */
  void (*draw_maxima)(draw_state *self);
  /* Tries for a unit Frechet function whose maximum is 1; succeeds theta times in `sup_tries`. */
  bool (*try_sup)(draw_state *self);
  double sup_tries;
  exponent_formula *exponent;
  /* Either of these gives it a density; see partial.h. */
  const gaussian_functions *functions;
  double (*log_partial)(const model *self, const block_request *request);
  pair_density_maker *prepare_pairs;
  original_functions original;
  /* Set if the model is not max-stable: the value on its native scale that has this arrival. */
  double (*native)(const model *self, double arrival);
};

static inline bool is_max_stable(const model *law) {
  return !law->native;
}

/* The common part of a draw state, for `new_draw_state` to extend. */
draw_state draw_state_base(const model *law, job *work);

/* A draw state for each thread that `tasks` tasks can occupy. */
draw_state **draw_states_new(const model *law, job *work, int tasks);

/* Starts a block on its own stream. */
void draw_state_start(draw_state *self, rng_seed seed, int block);

void draw_state_expect(draw_state *self, int done, int count, int total);

/* Numbers or a function from the host. */
typedef struct {
  const char *name;
  size_t length;
  const double *numbers;
  const callback *function;
} named_input;

/* All that a family's constructor may draw on. */
typedef struct {
  job *work;
  const named_input *named;
  int n_named;
  int n_sites;
  /* Set if each Gaussian function has its own range, so that there is no `field`. */
  const struct field_demand *stretched;
  bool any_order;                  /* proposals may have ceilings at later sites, too */
  const struct site_set *sites;    /* for spatial families */
  const struct variogram *gamma;   /* for Gaussian families */
  const struct field *field;       /* for those too, unless no function is to be drawn */
  const struct screen_set *layout; /* neighbours already found for these sites, or NULL */
} model_inputs;

/* 0 if there is none. */
size_t parameter_length(const model_inputs *inputs, const char *name);

/* These leave the job if the input is missing, or of another length. */
const double *parameter_vector(const model_inputs *inputs, const char *name, size_t length);
double parameter(const model_inputs *inputs, const char *name);
const callback *parameter_function(const model_inputs *inputs, const char *name);

/* Also if it is out of range: for values on which the end of a loop depends. */
const double *parameter_within(const model_inputs *inputs, const char *name, size_t length,
                               double low, double high);

typedef const model *model_constructor(const model_inputs *inputs);

#endif
