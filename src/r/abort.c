#include "r/abort.h"

#include <Rinternals.h>

void abort_with(const char *message) {
  SEXP name = PROTECT(Rf_mkString("maxsim"));
  SEXP package = PROTECT(R_FindNamespace(name));
  SEXP text = PROTECT(Rf_mkString(message));
  SEXP call = PROTECT(Rf_lang2(Rf_install("abort"), text));
  Rf_eval(call, package);
  UNPROTECT(4);
  Rf_error("%s", message);
}
