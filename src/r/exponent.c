#include "algorithm/exponent.h"

#include "inference/empirical.h"
#include "r/entries.h"
#include "r/model.h"
#include "r/unpack.h"

static point_set unpack_points(job *work, SEXP request, int n_sites) {
  const int width = get_int(request, "width", 1, INT_MAX);
  const int length = Rf_length(entry(request, "site"));
  return (point_set){length / width, width, get_indices(work, request, "site", length, n_sites),
                     get_doubles(request, "inverse", length)};
}

SEXP r_exponent_exact(job *work, SEXP request) {
  const model *law =
      unpack_model(work, request, get_flag(request, "validate") ? FOR_DRAWS : FOR_FORMULAS);
  const point_set points = unpack_points(work, request, law->n_sites);
  SEXP value = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)points.count));
  exponent_exact(work, law, &points, REAL(value));
  UNPROTECT(1);
  return value;
}

SEXP r_exponent_estimate(job *work, SEXP request) {
  const model *law = unpack_model(work, request, FOR_DRAWS);
  const point_set points = unpack_points(work, request, law->n_sites);
  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, (int)points.count, 2));
  const double variance = exponent_estimate(
      work, law, &points, get_seed(request), get_int(request, "draws", 1, INT_MAX),
      has_entry(request, "smooth"), REAL(result), REAL(result) + points.count);
  Rf_setAttrib(result, Rf_install("total_variance"), PROTECT(Rf_ScalarReal(variance)));
  UNPROTECT(2);
  return result;
}

SEXP r_empirical_coef(job *work, SEXP request) {
  const int rows = get_int(request, "rows", 0, INT_MAX);
  const size_t n = get_int(request, "columns", 0, INT_MAX);
  const double *x = get_doubles(request, "x", rows * n);
  const double *level = has_entry(request, "level") ? get_doubles(request, "level", 1) : NULL;
  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, (int)n, (int)n));
  double *theta = REAL(result);
  if (!level) madogram_coefficients(work, rows, (int)n, x, theta);
  for (size_t j = 0; j < n; j++) {
    theta[j * n + j] = 1;
    for (size_t i = 0; i < j; i++) {
      job_check(work);
      const double value =
          level ? level_coefficient(rows, x + i * rows, x + j * rows, *level) : theta[j * n + i];
      theta[j * n + i] = theta[i * n + j] = ISNAN(value) ? NA_REAL : value;
    }
  }
  UNPROTECT(1);
  return result;
}

SEXP r_uniform_scores(job *work, SEXP request) {
  const int rows = get_int(request, "rows", 0, INT_MAX),
            columns = get_int(request, "columns", 0, INT_MAX);
  const size_t cells = (size_t)rows * columns;
  return doubles_to_r(uniform_scores(work, rows, columns, get_doubles(request, "x", cells)), cells);
}
