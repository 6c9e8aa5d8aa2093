#include "r/margins.h"

#include "inference/gev.h"
#include "r/entries.h"
#include "r/unpack.h"

margins unpack_margins(SEXP list, int rows, int columns) {
  static const char *const kinds[] = {"frechet", "uniform", "gev", "native", NULL};
  const margin_kind kind = (margin_kind)get_choice(list, "kind", kinds);
  if (kind != MARGINS_GEV) return (margins){.kind = kind};
  const int own = has_entry(list, "rows") ? get_int(list, "rows", rows, rows) : 1;
  const size_t cells = (size_t)own * columns;
  return (margins){.kind = MARGINS_GEV,
                   .loc = get_doubles(list, "loc", cells),
                   .scale = get_doubles(list, "scale", cells),
                   .shape = get_doubles(list, "shape", cells),
                   .rows = own};
}

SEXP r_from_frechet(job *work, SEXP request) {
  const int rows = get_int(request, "rows", 0, INT_MAX);
  const int columns = get_int(request, "columns", 0, INT_MAX);
  const double *z = get_doubles(request, "z", (size_t)rows * columns);
  const margins scale = unpack_margins(entry(request, "margins"), rows, columns);
  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, rows, columns));
  for (int c = 0; c < columns; c++) {
    job_check(work);
    const double *given = z + (size_t)c * rows;
    double *out = REAL(result) + (size_t)c * rows;
    for (int i = 0; i < rows; i++) out[i] = given[i] == 0 ? R_PosInf : 1 / given[i];
    margins_apply(&scale, 0, c, rows, out, out);
    for (int i = 0; i < rows; i++) out[i] = ISNAN(given[i]) ? given[i] : out[i];
  }
  UNPROTECT(1);
  return result;
}

/* Parameters come one for each value. The derivatives follow the logarithms. */
SEXP r_gev_logs(job *work, SEXP request) {
  const R_xlen_t n = Rf_xlength(entry(request, "x"));
  const double *x = get_doubles(request, "x", n), *loc = get_doubles(request, "loc", n),
               *scale = get_doubles(request, "scale", n), *shape = get_doubles(request, "shape", n);
  const char *names[] = {"log_z", "loc", "scale", "shape", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  const int parts = get_flag(request, "with_slopes") ? 4 : 1;
  double *out[4];
  for (int k = 0; k < parts; k++)
    out[k] = REAL(SET_VECTOR_ELT(result, k, Rf_allocVector(REALSXP, n)));
  for (R_xlen_t i = 0; i < n; i++) {
    if (i % 4096 == 0) job_check(work);
    const gev_point point = gev_at(x[i], loc[i], scale[i], shape[i]);
    const double values[4] = {point.log_z, point.by_loc, point.by_log_scale, point.by_shape};
    for (int k = 0; k < parts; k++) out[k][i] = ISNAN(x[i]) ? x[i] : values[k];
  }
  UNPROTECT(1);
  return result;
}
