#include "algorithm/concurrence.h"

#include "r/entries.h"
#include "r/model.h"
#include "r/unpack.h"

SEXP r_concurrence(job *work, SEXP request) {
  const model *law = unpack_model(work, request, FOR_FORMULAS);
  const int length = Rf_length(entry(request, "site"));
  const int *site = get_indices(work, request, "site", length, law->n_sites);
  SEXP chance = PROTECT(Rf_allocVector(REALSXP, length / 2));
  concurrence_exact(work, law, length / 2, site, REAL(chance));
  UNPROTECT(1);
  return chance;
}
