#include "r/sites.h"

#include "gaussian/order.h"
#include "r/entries.h"
#include "r/unpack.h"

site_set unpack_sites(SEXP geometry) {
  const bool placed = has_entry(geometry, "coordinates");
  const char *name = placed ? "coordinates" : "table";
  SEXP matrix = entry(geometry, name);
  if (!Rf_isMatrix(matrix) || Rf_xlength(matrix) == 0) abort_damaged(name);
  const int n = Rf_nrows(matrix), width = placed ? Rf_ncols(matrix) : n;
  const double *values = get_doubles(geometry, name, (size_t)n * width);
  return placed ? (site_set){n, width, values, NULL} : (site_set){n, 0, NULL, values};
}

static SEXP index_per_site(job *work, SEXP geometry, void (*find)(job *, const site_set *, int *)) {
  const site_set sites = unpack_sites(geometry);
  int *indices = JOB_NEW(work, sites.n, int);
  find(work, &sites, indices);
  return indices_to_r(indices, sites.n);
}

SEXP r_first_copies(job *work, SEXP request) {
  return index_per_site(work, request, site_first_copies);
}

SEXP r_maximin(job *work, SEXP request) {
  return index_per_site(work, request, order_maximin);
}

SEXP r_remoteness(job *work, SEXP request) {
  (void)work;
  const site_set sites = unpack_sites(request);
  SEXP result = Rf_allocVector(REALSXP, sites.n);
  site_remoteness(&sites, REAL(result));
  return result;
}
