#include "algorithm/centred.h"
#include "r/algorithm.h"
#include "r/entries.h"
#include "r/unpack.h"
#include "r/variogram.h"

SEXP r_assess(job *work, SEXP request) {
  assessment_plan plan = {.calibrating = get_flag(request, "calibrating"),
                          .seed = get_seed(request),
                          .replicates = get_int(request, "n", 1, INT_MAX),
                          .blocks = get_int(request, "blocks", 1, INT_MAX)};
  unpack_approximation(work, request, &plan);
  SEXP findings = PROTECT(Rf_allocMatrix(REALSXP, plan.replicates, FINDINGS));
  assess(work, &plan, REAL(findings));
  UNPROTECT(1);
  return findings;
}

SEXP r_minimal_variance(job *work, SEXP request) {
  const variogram *gamma = unpack_variogram(work, entry(request, "geometry"), R_NilValue);
  SEXP weights = PROTECT(Rf_allocVector(REALSXP, gamma->sites.n));
  minimal_variance_weights(work, gamma, REAL(weights));
  UNPROTECT(1);
  return weights;
}
