#include "r/simulate.h"

#include "core/numeric.h"
#include "r/algorithm.h"
#include "r/entries.h"
#include "r/margins.h"
#include "r/unpack.h"

run_plan unpack_run(SEXP request) {
  SEXP setup = entry(request, "setup");
  run_plan plan = {.seed = get_seed(request),
                   .replicates = get_int(request, "n", 0, INT_MAX),
                   .blocks = get_int(request, "blocks", 1, INT_MAX),
                   .columns = Rf_length(entry(setup, "column_site")),
                   .with_hits = get_flag(request, "with_hits")};
  plan.scale = unpack_margins(entry(request, "margins"), plan.replicates, plan.columns);
  return plan;
}

/* Names go on here, because R would copy a shared matrix to add them. */
static SEXP new_matrix(SEXPTYPE type, int rows, const run_plan *plan, SEXP request) {
  SEXP matrix = PROTECT(Rf_allocMatrix(type, rows, plan->columns));
  if (type == REALSXP) prefer_large_pages(REAL(matrix), Rf_xlength(matrix) * sizeof(double));
  Rf_setAttrib(matrix, R_DimNamesSymbol, entry(request, "dimnames"));
  UNPROTECT(1);
  return matrix;
}

SEXP simulate_whole(job *work, const run_plan *plan, SEXP request) {
  const int n = plan->replicates, blocks = plan->blocks;
  const char *names[] = {"values", "hits", "cost", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *values = REAL(SET_VECTOR_ELT(result, 0, new_matrix(REALSXP, n, plan, request)));
  destination *targets = JOB_NEW(work, blocks, destination);
  if (plan->with_hits) {
    SET_VECTOR_ELT(result, 1, new_matrix(INTSXP, n, plan, request));
    SET_VECTOR_ELT(result, 2, Rf_allocMatrix(REALSXP, n, COSTS));
  }
  for (int b = 0; b < blocks; b++) {
    const int row = plan_first_row(plan, b);
    targets[b] = (destination){.values = values + row, .stride = n};
    if (!plan->with_hits) continue;
    targets[b].hits = INTEGER(VECTOR_ELT(result, 1)) + row;
    targets[b].cost = REAL(VECTOR_ELT(result, 2)) + row;
  }
  driver_run(driver_new(work, plan), 0, blocks, targets);
  /* Let go of the matrix, or the caller's first change to it would copy it. */
  SEXP wanted = plan->with_hits ? result : VECTOR_ELT(result, 0);
  if (!plan->with_hits) SET_VECTOR_ELT(result, 0, R_NilValue);
  UNPROTECT(1);
  return wanted;
}

/* Draws a wave of blocks on the threads, then hands them to `consume` one at a time. */
static SEXP simulate_in_waves(job *work, const run_plan *plan, SEXP request) {
  const int start = get_int(request, "first_block", 0, plan->blocks);
  const int blocks = get_int(request, "end_block", start, plan->blocks) - start;
  const int wave = min_int(get_int(request, "wave", 1, INT_MAX), 4 * work->threads);
  driver *runner = driver_new(work, plan);
  destination *targets = JOB_NEW(work, wave, destination);
  SEXP results = PROTECT(Rf_allocVector(VECSXP, blocks));
  for (int first = 0; first < blocks; first += wave) {
    const int count = min_int(wave, blocks - first);
    for (int b = 0; b < count; b++) {
      const int rows = plan_rows(plan, start + first + b);
      SEXP values = SET_VECTOR_ELT(results, first + b, new_matrix(REALSXP, rows, plan, request));
      targets[b] = (destination){.values = REAL(values), .stride = rows};
    }
    driver_run(runner, start + first, count, targets);
    for (int b = first; b < first + count; b++) {
      SEXP call = PROTECT(Rf_lang2(entry(request, "consume"), VECTOR_ELT(results, b)));
      SET_VECTOR_ELT(results, b, Rf_eval(call, R_GlobalEnv));
      UNPROTECT(1);
    }
  }
  UNPROTECT(1);
  return results;
}

SEXP r_simulate(job *work, SEXP request) {
  run_plan plan = unpack_run(request);
  unpack_algorithm(work, request, &plan);
  plan.scale.law = plan.law;
  const bool in_waves = has_entry(request, "consume") && !plan.with_hits;
  return in_waves ? simulate_in_waves(work, &plan, request) : simulate_whole(work, &plan, request);
}
