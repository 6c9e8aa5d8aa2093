#include "model/max_id.h"
#include "r/entries.h"
#include "r/model.h"
#include "r/unpack.h"

static marginal unpack_marginal(job *work, SEXP parameters, bool tables) {
  const model_inputs inputs = unpack_inputs(work, parameters, R_NilValue);
  return marginal_from(&inputs, tables);
}

SEXP r_marginal_tables(job *work, SEXP request) {
  marginal margin = unpack_marginal(work, request, false);
  marginal_tabulate(work, &margin);
  const char *names[] = {"forward_edges", "forward_rows", "backward_edges", "backward_rows", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  for (int t = 0; t < 2; t++) {
    const interpolant *table = t ? &margin.backward : &margin.forward;
    SET_VECTOR_ELT(result, 2 * t, doubles_to_r(table->edges, table->pieces + 1));
    SET_VECTOR_ELT(result, 2 * t + 1, doubles_to_r(table->rows, table->pieces * INTERPOLANT_ROW));
  }
  UNPROTECT(1);
  return result;
}

SEXP r_convert_native(job *work, SEXP request) {
  const marginal margin = unpack_marginal(work, entry(request, "parameters"), true);
  const bool to_frechet = get_flag(request, "to_frechet");
  const R_xlen_t n = Rf_xlength(entry(request, "x"));
  const double *x = get_doubles(request, "x", n);
  SEXP result = PROTECT(Rf_allocVector(REALSXP, n));
  for (R_xlen_t i = 0; i < n; i++) {
    if (i % 64 == 0) job_check(work);
    REAL(result)
    [i] = ISNAN(x[i])  ? x[i]
          : to_frechet ? 1 / marginal_native_arrival(&margin, x[i])
                       : marginal_native(&margin, 1 / fabs(x[i]));
  }
  UNPROTECT(1);
  return result;
}

/* Draws of the offset given a value, by which the tests check each sampler against quadrature. */
SEXP r_draw_offsets(job *work, SEXP request) {
  static const char *const samplers[] = {"exact", "ars", "mh", NULL};
  marginal margin = unpack_marginal(work, entry(request, "parameters"), false);
  const offset_law given = {&margin.law, get_double(request, "value")};
  const int n = get_int(request, "n", 0, INT_MAX),
            sampler = get_choice(request, "sampler", samplers);
  rng stream = rng_stream(get_seed(request), 0);
  const double below = margin.law.family->multiplicative ? 0.02 : 0.15;
  margin.law.family->prepare(work, &margin.law, given.value - below, given.value + 0.02);
  SEXP result = PROTECT(Rf_allocVector(REALSXP, n));
  for (int i = 0; i < n; i++) {
    job_check(work);
    REAL(result)
    [i] = sampler == 0   ? margin.law.family->draw_offset(&given, &stream)
          : sampler == 1 ? draw_offset_by_ars(&given, &stream)
                         : draw_offset_by_walk(&given, &stream, 0, 100);
  }
  UNPROTECT(1);
  return result;
}
