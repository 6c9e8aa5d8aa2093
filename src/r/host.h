/* R as the host of a job: interrupts, errors, progress and callbacks, without leaks. */
#ifndef MAXSIM_HOST_H
#define MAXSIM_HOST_H

#include <Rinternals.h>

#include "core/job.h"

typedef SEXP host_body(job *work, SEXP request);

/* Runs `body` in a job that is closed however R leaves it. The list `request` may hold
 * `threads`, and `progress`, a function of the stage and the fraction done. */
SEXP host_run(host_body *body, SEXP request);

/* Runs R code from inside a task on the calling thread. If R jumps, the jump is held until the
 * tasks have returned, the job stops, and the result is false. */
bool host_shield(job *work, SEXP (*code)(void *), void *data);

/* From now on, every job runs on the calling thread alone. */
void host_forbid_threads(void);

#endif
