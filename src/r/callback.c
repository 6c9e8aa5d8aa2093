#include "r/callback.h"

#include <string.h>

#include "r/host.h"
#include "r/unpack.h"

typedef struct {
  callback base;
  job *work;
  SEXP function;
} r_callback;

typedef struct {
  SEXP function;
  const double *in;
  double *out;
  size_t given, wanted;
} exchange;

static SEXP evaluate(void *data) {
  const exchange *task = data;
  SEXP argument = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)task->given));
  memcpy(REAL(argument), task->in, task->given * sizeof(double));
  SEXP call = PROTECT(Rf_lang2(task->function, argument));
  SEXP result = PROTECT(Rf_eval(call, R_GlobalEnv));
  if (TYPEOF(result) != REALSXP || (size_t)Rf_xlength(result) != task->wanted) {
    abort_damaged("callbacks");
  }
  memcpy(task->out, REAL(result), task->wanted * sizeof(double));
  UNPROTECT(3);
  return R_NilValue;
}

static void call(const callback *base, const double *in, size_t given, double *out, size_t wanted) {
  const r_callback *self = (const r_callback *)base;
  exchange task = {self->function, in, out, given, wanted};
  if (wanted == 0 || host_shield(self->work, evaluate, &task)) return;
  for (size_t i = 0; i < wanted; i++) out[i] = 1;
}

const callback *get_callback(job *work, SEXP list, const char *name) {
  if (!Rf_isFunction(entry(list, name))) abort_damaged(name);
  r_callback *self = JOB_NEW(work, 1, r_callback);
  *self = (r_callback){{call}, work, entry(list, name)};
  work->threads = 1;
  return &self->base;
}
