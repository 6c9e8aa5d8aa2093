#include "r/field.h"

#include <string.h>

#include "gaussian/dense.h"
#include "r/entries.h"
#include "r/sites.h"
#include "r/unpack.h"

static void unpack_kernel(SEXP kernel, variogram *out) {
  out->range = get_double(kernel, "range");
  out->smooth = get_double(kernel, "smooth");
  out->nugget = get_double(kernel, "nugget");
  out->shape = kernel_find(get_string(kernel, "family"), out->smooth);
  if (!out->shape) abort_damaged("kernel");
}

static variogram *unpack_variogram(job *work, SEXP geometry) {
  variogram *self = JOB_NEW(work, 1, variogram);
  *self = (variogram){.sites = unpack_sites(geometry), .sill = get_double(geometry, "sill")};
  const size_t n = self->sites.n;
  if (has_entry(geometry, "table")) {
    self->table = get_doubles(geometry, "table", n * n);
    return self;
  }
  unpack_kernel(entry(geometry, "kernel"), self);
  if (has_entry(geometry, "local_range")) {
    self->local_range = get_doubles(geometry, "local_range", n);
  }
  return self;
}

static dense_factor unpack_factor(job *work, SEXP stored, int n) {
  return (dense_factor){{n, get_doubles(stored, "values", triangle_length(n))},
                        get_indices(work, stored, "pivot", n, n),
                        get_int(stored, "rank", 0, n),
                        get_double(stored, "rounding")};
}

static dense_factor new_factor(job *work, const variogram *gamma, double *values) {
  const int n = gamma->sites.n - 1;
  dense_factor factor = {.factor = {n, values}, .pivot = JOB_NEW(work, n, int)};
  dense_factorise(work, gamma, &factor);
  return factor;
}

const field *unpack_field(job *work, SEXP geometry) {
  variogram *gamma = unpack_variogram(work, geometry);
  const int n = gamma->sites.n;
  if (!gamma->table && get_flag(geometry, "tabulate")) {
    variogram_tabulate(work, gamma, JOB_NEW(work, (size_t)n * n, double));
  }
  const dense_factor factor =
      has_entry(geometry, "factor")
          ? unpack_factor(work, entry(geometry, "factor"), n - 1)
          : new_factor(work, gamma, JOB_NEW(work, triangle_length(n - 1), double));
  return dense_field(work, gamma, &factor);
}

SEXP r_tabulate(job *work, SEXP request) {
  variogram *gamma = unpack_variogram(work, entry(request, "geometry"));
  if (gamma->table) abort_damaged("table");
  SEXP table = PROTECT(Rf_allocMatrix(REALSXP, gamma->sites.n, gamma->sites.n));
  prefer_large_pages(REAL(table), Rf_xlength(table) * sizeof(double));
  variogram_tabulate(work, gamma, REAL(table));
  UNPROTECT(1);
  return table;
}

SEXP r_factorise(job *work, SEXP request) {
  const variogram *gamma = unpack_variogram(work, entry(request, "geometry"));
  const size_t length = triangle_length(gamma->sites.n - 1);
  const char *names[] = {"values", "pivot", "rank", "rounding", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *values = REAL(SET_VECTOR_ELT(result, 0, Rf_allocVector(REALSXP, (R_xlen_t)length)));
  prefer_large_pages(values, length * sizeof(double));
  memset(values, 0, length * sizeof(double)); /* the unused corners get saved, too */
  const dense_factor factor = new_factor(work, gamma, values);
  SET_VECTOR_ELT(result, 1, indices_to_r(factor.pivot, factor.factor.n));
  SET_VECTOR_ELT(result, 2, Rf_ScalarInteger(factor.rank));
  SET_VECTOR_ELT(result, 3, Rf_ScalarReal(factor.rounding));
  UNPROTECT(1);
  return result;
}
