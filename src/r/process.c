/* What holds for the whole process: its threads, and its instruction set. */
#include "kernel/kernels.h"
#include "r/entries.h"

SEXP r_forbid_threads(job *work, SEXP request) {
  (void)work, (void)request;
  host_forbid_threads();
  return R_NilValue;
}

SEXP r_kernels_in_use(job *work, SEXP request) {
  (void)work, (void)request;
  return Rf_mkString(kernels->name);
}
