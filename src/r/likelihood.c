#include <string.h>

#include "gaussian/tuples.h"
#include "inference/composite.h"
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

/* The plans never leave the R code that asked for them, which gives their length. */
SEXP r_log_likelihood(job *work, SEXP request) {
  composite_plan plan = {.law = unpack_model(work, request, FOR_FORMULAS),
                         .rows = get_int(request, "rows", 0, INT_MAX),
                         .with_exponent = get_flag(request, "with_exponent"),
                         .wanted = unpack_budget(request),
                         .seed = get_seed(request),
                         .plan_length = get_int(request, "plan_length", 0, INT_MAX)};
  const int n = plan.law->n_sites, length = Rf_length(entry(request, "tuples"));
  const size_t cells = (size_t)n * plan.rows;
  plan.log_z = get_doubles(request, "log_z", cells);
  plan.hits = has_entry(request, "hits") ? get_ints(request, "hits", cells) : NULL;
  plan.size = get_int(request, "size", 1, plan.hits ? n : min_int(n, MAX_PARTITIONED));
  plan.tuples = length / plan.size;
  plan.tuple = get_indices(work, request, "tuples", length, n);

  const size_t planned = plan.plan_length * plan.rows * plan.tuples;
  const char *names[] = {"sums", "plans", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *sums = REAL(SET_VECTOR_ELT(result, 0, Rf_allocVector(REALSXP, plan.rows)));
  if (planned > 0) {
    plan.plans = INTEGER(SET_VECTOR_ELT(result, 1, Rf_allocVector(INTSXP, (R_xlen_t)planned)));
    memset(plan.plans, 0, planned * sizeof(int));
    if (has_entry(request, "plans"))
      memcpy(plan.plans, get_ints(request, "plans", planned), planned * sizeof(int));
  }
  composite_log_likelihood(work, &plan, sums);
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
