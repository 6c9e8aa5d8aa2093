#include "r/field.h"

#include <string.h>

#include "gaussian/dense.h"
#include "r/entries.h"
#include "r/grid.h"
#include "r/unpack.h"
#include "r/variogram.h"

static void unpack_factor(job *work, SEXP stored, int n, dense_factor *out) {
  dense_factor_attach(out, get_doubles(stored, "values", out->length));
  out->pivot = get_indices(work, stored, "pivot", n - 1, n - 1);
  out->rounding = get_double(stored, "rounding");
  const double *ranks = get_doubles(stored, "rank", out->mirrors.images);
  for (int p = 0; p < out->mirrors.images; p++) {
    if (!(ranks[p] >= 0 && ranks[p] <= out->part[p].n)) abort_damaged("rank");
    out->rank[p] = (int)ranks[p];
  }
}

const field *unpack_stored_field(job *work, SEXP geometry, const variogram *gamma) {
  if (has_entry(geometry, "embedding")) return unpack_circulant(work, geometry, gamma);
  if (!has_entry(geometry, "factor")) return NULL;
  dense_factor *factor = dense_factor_new(work, gamma);
  unpack_factor(work, entry(geometry, "factor"), variogram_size(gamma), factor);
  return dense_field(work, gamma, factor);
}

SEXP r_tabulate(job *work, SEXP request) {
  variogram *gamma = unpack_variogram(work, entry(request, "geometry"), R_NilValue);
  if (gamma->table) abort_damaged("table");
  SEXP table = PROTECT(Rf_allocMatrix(REALSXP, gamma->sites.n, gamma->sites.n));
  prefer_large_pages(REAL(table), Rf_xlength(table) * sizeof(double));
  variogram_tabulate(work, gamma, REAL(table));
  UNPROTECT(1);
  return table;
}

SEXP r_factorise(job *work, SEXP request) {
  const variogram *gamma = unpack_variogram(work, entry(request, "geometry"), R_NilValue);
  dense_factor *factor = dense_factor_new(work, gamma);
  const size_t length = factor->length;
  const char *names[] = {"values", "pivot", "rank", "rounding", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *values = REAL(SET_VECTOR_ELT(result, 0, Rf_allocVector(REALSXP, (R_xlen_t)length)));
  prefer_large_pages(values, length * sizeof(double));
  memset(values, 0, length * sizeof(double)); /* the unused corners get saved, too */
  dense_factor_attach(factor, values);
  dense_factorise(work, gamma, factor);
  SET_VECTOR_ELT(result, 1, indices_to_r(factor->pivot, variogram_size(gamma) - 1));
  SEXP ranks = SET_VECTOR_ELT(result, 2, Rf_allocVector(REALSXP, factor->mirrors.images));
  for (int p = 0; p < factor->mirrors.images; p++) REAL(ranks)[p] = factor->rank[p];
  SET_VECTOR_ELT(result, 3, Rf_ScalarReal(factor->rounding));
  UNPROTECT(1);
  return result;
}

SEXP r_covariances(job *work, SEXP request) {
  const variogram *gamma = unpack_variogram(work, entry(request, "geometry"), R_NilValue);
  SEXP result = PROTECT(Rf_allocVector(REALSXP, gamma->sites.n));
  variogram_covariances(work, gamma, get_doubles(request, "weights", gamma->sites.n), REAL(result));
  UNPROTECT(1);
  return result;
}
