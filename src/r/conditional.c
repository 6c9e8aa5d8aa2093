#include "algorithm/conditional.h"
#include "probability/partitions.h"
#include "r/algorithm.h"
#include "r/entries.h"
#include "r/model.h"
#include "r/simulate.h"
#include "r/unpack.h"

static const char *const *unpack_names(job *work, SEXP settings, int count) {
  SEXP names = entry(settings, "names");
  if (TYPEOF(names) != STRSXP || Rf_length(names) != count) abort_damaged("names");
  const char **name = JOB_NEW(work, count, const char *);
  for (int i = 0; i < count; i++) name[i] = Rf_translateChar(STRING_ELT(names, i));
  return name;
}

static conditions unpack_conditions(job *work, SEXP settings, const run_plan *plan) {
  conditions self = {
      .given = get_int(settings, "given", 0, plan->law->functions ? plan->law->n_sites : 0),
      .rows = get_flag(settings, "by_row") ? plan->replicates : 1,
      .enumerated = get_int(settings, "enumerated", 1, MAX_PARTITIONED),
      .least = {get_int(settings, "burn_in", 0, MAX_BURN_IN),
                get_int(settings, "thin", 1, INT_MAX)},
      .max_events = get_double(settings, "max_events"),
      .replicates = plan->replicates};
  const size_t cells = (size_t)self.given * self.rows;
  self.log_z = get_doubles(settings, "log_z", cells);
  self.name = unpack_names(work, settings, self.given);
  if (has_entry(settings, "hits")) self.hits = get_ints(settings, "hits", cells);
  return self;
}

/* The values, with the algorithm's report as their attribute `gibbs`. */
SEXP r_simulate_given(job *work, SEXP request) {
  run_plan plan = unpack_run(request);
  plan.scale.law = plan.law = unpack_model(work, request, FOR_DRAWS);
  unpack_columns(work, request, &plan);
  conditions given = unpack_conditions(work, entry(request, "algorithm"), &plan);
  SEXP report = PROTECT(Rf_allocMatrix(INTSXP, plan.replicates, REPORTS));
  given.report = INTEGER(report);
  plan.method = conditional_new(work, plan.law, given, plan.seed);
  SEXP values = PROTECT(simulate_whole(work, &plan, request));
  Rf_setAttrib(values, Rf_install("gibbs"), report);
  UNPROTECT(2);
  return values;
}
