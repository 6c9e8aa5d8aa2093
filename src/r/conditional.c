#include "algorithm/conditional.h"
#include "probability/partitions.h"
#include "r/algorithm.h"
#include "r/entries.h"
#include "r/model.h"
#include "r/simulate.h"
#include "r/unpack.h"

static conditions unpack_conditions(SEXP settings, const run_plan *plan) {
  conditions self = {
      .given = get_int(settings, "given", 0, plan->law->functions ? plan->law->n_sites : 0),
      .rows = get_flag(settings, "by_row") ? plan->replicates : 1,
      .enumerated = get_int(settings, "enumerated", 0, MAX_PARTITIONED),
      .burn_in = get_int(settings, "burn_in", 0, INT_MAX),
      .thin = get_int(settings, "thin", 1, INT_MAX),
      .max_events = get_double(settings, "max_events")};
  const size_t cells = (size_t)self.given * self.rows;
  self.log_z = get_doubles(settings, "log_z", cells);
  if (has_entry(settings, "hits")) self.hits = get_ints(settings, "hits", cells);
  return self;
}

SEXP r_simulate_given(job *work, SEXP request) {
  run_plan plan = unpack_run(request);
  plan.scale.law = plan.law = unpack_model(work, request, FOR_DRAWS);
  unpack_columns(work, request, &plan);
  plan.method = conditional_new(work, unpack_conditions(entry(request, "algorithm"), &plan));
  return simulate_whole(work, &plan, request);
}
