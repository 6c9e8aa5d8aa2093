#ifndef MAXSIM_R_SIMULATE_H
#define MAXSIM_R_SIMULATE_H

#include <Rinternals.h>

#include "algorithm/driver.h"

/* A plan that still lacks its model, its algorithm and the sites in its columns. */
run_plan unpack_run(SEXP request);

/* The matrix of values; or, if the plan is `with_hits`, a list of `values`, `hits` and `cost`. */
SEXP simulate_whole(job *work, const run_plan *plan, SEXP request);

#endif
