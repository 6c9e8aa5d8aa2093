#include <string.h>

#include "core/numeric.h"
#include "gaussian/tuples.h"
#include "inference/composite.h"
#include "inference/event_weights.h"
#include "inference/log_gaussian.h"
#include "inference/pairwise.h"
#include "inference/sparse.h"
#include "probability/partitions.h"
#include "r/entries.h"
#include "r/model.h"
#include "r/sites.h"
#include "r/unpack.h"

SEXP r_close_tuples(job *work, SEXP request) {
  const site_set sites = unpack_sites(request);
  const double separation = get_double(request, "separation");
  const int size = get_int(request, "size", 1, sites.n),
            most = get_int(request, "most", 1, INT_MAX / size);
  const int count = close_tuples(work, &sites, separation, size, most, NULL);
  int *tuples = JOB_NEW(work, (size_t)count * size, int);
  close_tuples(work, &sites, separation, size, most, tuples);
  return indices_to_r(tuples, count * size);
}

static point_budget unpack_budget(SEXP request) {
  return (point_budget){get_int(request, "least", 1, INT_MAX / 2),
                        get_int(request, "most", 1, INT_MAX / 2), get_double(request, "tolerance")};
}

static maxima_table unpack_maxima(SEXP request, int n_sites) {
  const int rows = get_int(request, "rows", 0, INT_MAX);
  const size_t cells = (size_t)n_sites * rows;
  return (maxima_table){rows, get_doubles(request, "log_z", cells),
                        has_entry(request, "hits") ? get_ints(request, "hits", cells) : NULL};
}

static double *new_entry(SEXP list, int index, int rows, int columns) {
  return REAL(SET_VECTOR_ELT(list, index, Rf_allocMatrix(REALSXP, rows, columns)));
}

static double *new_vector(SEXP list, int index, int length) {
  return REAL(SET_VECTOR_ELT(list, index, Rf_allocVector(REALSXP, length)));
}

static nearby_model unpack_nearby(job *work, SEXP request, int n_sites) {
  recipe *parts = JOB_NEW(work, 1, recipe);
  *parts = unpack_recipe(work, entry(request, "setup"), entry(request, "callbacks"));
  if (parts->inputs.n_sites != n_sites) abort_damaged("nearby");
  return (nearby_model){recipe_build(work, parts, FOR_FORMULAS),
                        get_flag(request, "same_but_for_gamma") ? parts->inputs.gamma : NULL};
}

SEXP r_pair_likelihood(job *work, SEXP request) {
  const model *law = unpack_model(work, request, FOR_FORMULAS);
  const int n = law->n_sites, pairs = Rf_length(entry(request, "weights"));
  SEXP listed = entry(request, "nearby");
  const int moves = TYPEOF(listed) == VECSXP ? Rf_length(listed) : 0;
  nearby_model *nearby = JOB_NEW(work, moves, nearby_model);
  for (int k = 0; k < moves; k++) nearby[k] = unpack_nearby(work, VECTOR_ELT(listed, k), n);
  const pairwise_plan plan = {law,
                              unpack_maxima(request, n),
                              pairs,
                              moves,
                              get_indices(work, request, "tuples", 2 * pairs, n),
                              get_doubles(request, "weights", pairs),
                              nearby};
  const int rows = plan.data.rows;
  const char *names[] = {"terms", "changes", "information", "slopes", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  pairwise_result out = {new_vector(result, 0, rows), NULL, NULL, NULL};
  out.changes = new_entry(result, 1, rows, moves);
  out.information = new_entry(result, 2, moves, moves);
  if (get_flag(request, "with_slopes")) out.slopes = new_entry(result, 3, rows, n);
  pairwise_log_likelihood(work, &plan, &out);
  UNPROTECT(1);
  return result;
}

/* The plans never leave the R code that asked for them, which gives their length. */
SEXP r_log_likelihood(job *work, SEXP request) {
  composite_plan plan = {.law = unpack_model(work, request, FOR_FORMULAS),
                         .with_exponent = get_flag(request, "with_exponent"),
                         .wanted = unpack_budget(request),
                         .seed = get_seed(request),
                         .plan_length = get_int(request, "plan_length", 0, INT_MAX)};
  const int n = plan.law->n_sites, length = Rf_length(entry(request, "tuples"));
  plan.data = unpack_maxima(request, n);
  plan.size = get_int(request, "size", 1, plan.data.hits ? n : min_int(n, MAX_PARTITIONED));
  plan.tuples = length / plan.size;
  plan.tuple = get_indices(work, request, "tuples", length, n);

  const size_t planned = plan.plan_length * plan.data.rows * plan.tuples;
  const char *names[] = {"terms", "plans", "variance", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *sums = new_vector(result, 0, plan.data.rows);
  if (planned > 0) {
    plan.plans = INTEGER(SET_VECTOR_ELT(result, 1, Rf_allocVector(INTSXP, (R_xlen_t)planned)));
    memset(plan.plans, 0, planned * sizeof(int));
    if (has_entry(request, "plans"))
      memcpy(plan.plans, get_ints(request, "plans", planned), planned * sizeof(int));
  }
  const double variance = composite_log_likelihood(work, &plan, sums);
  SET_VECTOR_ELT(result, 2, Rf_ScalarReal(variance));
  UNPROTECT(1);
  return result;
}

/* As above, the plans stay within the R code that asked for them. */
SEXP r_event_weights(job *work, SEXP request) {
  event_list events = {.law = unpack_model(work, request, FOR_FORMULAS),
                       .count = Rf_length(entry(request, "stream")),
                       .wanted = unpack_budget(request),
                       .seed = get_seed(request)};
  const int n = events.law->n_sites, count = events.count;
  events.width = get_int(request, "width", 1, min_int(n, INT_MAX / max_int(count, 1) - 1));
  const int cells = events.width * count;
  events.site = get_indices(work, request, "site", cells, n);
  events.exact = get_ints(request, "exact", cells);
  events.log_z = get_doubles(request, "log_z", cells);
  events.stream = get_ints(request, "stream", count);
  events.boost = get_doubles(request, "boost", count);
  const char *names[] = {"values", "variances", "plans", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  events.plans =
      INTEGER(SET_VECTOR_ELT(result, 2, Rf_allocMatrix(INTSXP, events.width + 1, count)));
  const int *given = has_entry(request, "plans") ? get_ints(request, "plans", cells + count) : NULL;
  for (int i = 0; i < cells + count; i++) events.plans[i] = given ? given[i] : 0;
  double *values = new_vector(result, 0, count), *variances = new_vector(result, 1, count);
  event_log_weights(work, &events, values, variances);
  UNPROTECT(1);
  return result;
}

SEXP r_log_gaussian(job *work, SEXP request) {
  const model *law = unpack_model(work, request, FOR_FORMULAS);
  const int n = law->n_sites, events = get_int(request, "events", 0, INT_MAX);
  if (!law->functions || law->functions->df > 0 || n < 2) abort_damaged("family");
  const double *log_y = get_doubles(request, "log_y", (size_t)n * events);
  const char *names[] = {"value", "gradient", "laplacian", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  const log_intensities out = {new_vector(result, 0, events), new_entry(result, 1, n, events),
                               new_vector(result, 2, events)};
  log_gaussian_intensities(work, law->functions->gamma, events, log_y, &out);
  UNPROTECT(1);
  return result;
}

SEXP r_sparse_products(job *work, SEXP request) {
  const int count = Rf_length(entry(request, "value")), n = get_int(request, "sites", 1, INT_MAX);
  const sparse_events x = {count, get_indices(work, request, "site", count, n),
                           get_ints(request, "event", count), get_doubles(request, "value", count)};
  SEXP result = PROTECT(Rf_allocVector(REALSXP, count));
  sparse_products(work, &x, n, get_doubles(request, "table", (size_t)n * n), REAL(result));
  UNPROTECT(1);
  return result;
}

typedef struct {
  integrator integral;
  orthant event;
  double result;
} one_probability;

static void integrate_one(void *data, int index, int thread) {
  (void)index, (void)thread;
  one_probability *task = data;
  task->result = orthant_log_probability(&task->integral, &task->event);
}

/* One probability, by which the tests compare the integrator with other software. */
SEXP r_log_orthant(job *work, SEXP request) {
  const size_t dim = Rf_length(entry(request, "slope"));
  one_probability task = {integrator_new(work, (int)dim, unpack_budget(request)),
                          {(int)dim, get_double(request, "df"),
                           get_doubles(request, "covariance", dim * dim),
                           get_doubles(request, "slope", dim), get_doubles(request, "shift", dim)},
                          0};
  task.integral.stream = rng_stream(get_seed(request), 0);
  job_run(work, 1, integrate_one, &task);
  return Rf_ScalarReal(task.result);
}
