#include "r/host.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <R_ext/Utils.h>

#include "kernel/kernels.h"
#include "r/abort.h"
#include "r/unpack.h"

typedef struct {
  job base;
  host_body *body;
  SEXP request, progress;
  SEXP held_jump;
  bool jumped;
} r_job;

static void catch_jump(void *landing, Rboolean jumping) {
  if (jumping) longjmp(*(jmp_buf *)landing, 1);
}

bool host_shield(job *work, SEXP (*code)(void *), void *data) {
  r_job *self = (r_job *)work;
  jmp_buf landing;
  if (self->jumped) return false;
  if (setjmp(landing)) {
    self->jumped = true;
    job_refuse(work, NULL);
    return false;
  }
  R_UnwindProtect(code, data, catch_jump, &landing, self->held_jump);
  return true;
}

typedef struct {
  SEXP progress;
  const char *stage;
  double fraction;
} report;

static SEXP check_and_report(void *data) {
  const report *news = data;
  R_CheckUserInterrupt();
  if (Rf_isFunction(news->progress)) {
    SEXP stage = PROTECT(Rf_mkString(news->stage));
    SEXP fraction = PROTECT(Rf_ScalarReal(news->fraction));
    SEXP call = PROTECT(Rf_lang3(news->progress, stage, fraction));
    Rf_eval(call, R_GlobalEnv);
    UNPROTECT(3);
  }
  return R_NilValue;
}

static void attend(job *work, const char *stage, double fraction) {
  report news = {((r_job *)work)->progress, stage, fraction};
  host_shield(work, check_and_report, &news);
}

static void leave(job *work, const char *refusal) {
  const r_job *self = (const r_job *)work;
  if (self->jumped) R_ContinueUnwind(self->held_jump);
  abort_with(refusal);
}

static SEXP run_body(void *data) {
  r_job *self = data;
  return self->body(&self->base, self->request);
}

static void close_job(void *data, Rboolean jumping) {
  (void)jumping;
  job_close(data);
}

static void choose_kernels(void) {
  static SEXP symbol;
  static bool is_fastest;
  if (!symbol) symbol = Rf_install("maxsim.kernels");
  SEXP option = Rf_GetOption1(symbol);
  if (option == R_NilValue) {
    if (!is_fastest) is_fastest = kernels_choose(NULL);
    return;
  }
  const char *name =
      TYPEOF(option) == STRSXP && Rf_length(option) == 1 ? CHAR(STRING_ELT(option, 0)) : "";
  is_fastest = false;
  if (kernels_choose(strcmp(name, "auto") == 0 ? NULL : name)) return;
  char message[200] = "`options(maxsim.kernels)` must be one that this processor can run: \"auto\"";
  for (int i = 0; kernels_available(i); i++) {
    const size_t used = strlen(message);
    snprintf(message + used, sizeof message - used, ", \"%s\"", kernels_available(i)->name);
  }
  abort_with(message);
}

static bool threads_forbidden;

void host_forbid_threads(void) {
  threads_forbidden = true;
}

SEXP host_run(host_body *body, SEXP request) {
  choose_kernels();
  static const job_host host = {attend, leave};
  const int threads = has_entry(request, "threads") ? get_int(request, "threads", 1, INT_MAX) : 1;
  r_job self = {.body = body, .request = request, .progress = entry(request, "progress")};
  self.held_jump = PROTECT(R_MakeUnwindCont());
  SEXP exit = PROTECT(R_MakeUnwindCont());
  job_open(&self.base, &host, threads_forbidden ? 1 : threads);
  SEXP result = R_UnwindProtect(run_body, &self, close_job, &self.base, exit);
  UNPROTECT(2);
  return result;
}
