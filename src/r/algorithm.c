#include "r/algorithm.h"

#include "algorithm/direct.h"
#include "algorithm/extremal.h"
#include "algorithm/pareto.h"
#include "r/model.h"
#include "r/unpack.h"

static void unpack_law(job *work, SEXP request, bool any_order, run_plan *plan) {
  plan->law = unpack_model(work, request, any_order ? FOR_ANY_ORDER : FOR_DRAWS);
  plan->column_site =
      get_indices(work, entry(request, "setup"), "column_site", plan->columns, plan->law->n_sites);
}

static void unpack_extremal(job *work, SEXP request, SEXP settings, run_plan *plan) {
  unpack_law(work, request, false, plan);
  const bool direct = get_flag(settings, "direct") && plan->law->draw_maxima && !plan->with_hits;
  const int steps = get_int(settings, "steps", 1, plan->law->n_sites);
  plan->method = direct ? &direct_algorithm
                        : extremal_new(work, plan->law, steps, get_flag(settings, "screen"));
}

static void unpack_pareto(job *work, SEXP request, SEXP settings, run_plan *plan) {
  static const char *const risks[] = {"sum", "mean", "max", "min", "site", NULL};
  const risk_kind risk = (risk_kind)get_choice(settings, "risk", risks);
  unpack_law(work, request, risk == RISK_MAX, plan);
  const int site = plan->column_site[get_int(settings, "column", 1, plan->columns) - 1];
  plan->method = pareto_new(work, plan->law,
                            (pareto_plan){risk,
                                          site,
                                          {plan->columns, plan->column_site},
                                          get_flag(settings, "with_radius"),
                                          plan->replicates});
}

void unpack_algorithm(job *work, SEXP request, run_plan *plan) {
  static const char *const names[] = {"extremal", "pareto", NULL};
  static void (*const unpack[])(job *, SEXP, SEXP, run_plan *) = {unpack_extremal, unpack_pareto};
  SEXP settings = entry(request, "algorithm");
  unpack[get_choice(settings, "name", names)](work, request, settings, plan);
}
