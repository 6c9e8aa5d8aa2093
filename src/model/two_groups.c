#include "model/two_groups.h"

#include "core/numeric.h"
#include "core/special.h"
#include "model/mixture.h"

typedef struct {
  const int *chosen;
  stick *sticks;  /* of the few, and of the others */
  double size[2]; /* by which their shares are multiplied */
} function_state;

static int group_of(const int *chosen, int site) {
  return site != chosen[0] && site != chosen[1];
}

static double value_at(draw_state *source, const void *state, int site) {
  const function_state *f = state;
  const int group = group_of(f->chosen, site);
  return f->size[group] * stick_next(&source->stream, &f->sticks[group]);
}

/* Weighting by the anchor's value adds 1 to the shape of its group, and weights its share there. */
bool two_groups_propose(draw_state *source, const proposal *request, const two_groups *groups) {
  rng *stream = &source->stream;
  const int own = group_of(groups->chosen, request->site);
  const site_group *near = own ? &groups->others : &groups->few;
  const site_group *far = own ? &groups->few : &groups->others;
  const two_shares parts = rng_beta(stream, near->shape + 1, far->shape);
  const double level = 1 / request->arrival;
  double share;
  stick sticks[2];
  sticks[own] = stick_weighted(stream, near->within, &share);
  sticks[!own] = stick_new(stream, far->within);
  function_state state = {groups->chosen, sticks, {0, 0}};
  state.size[own] = level / share;
  state.size[!own] = state.size[own] * (parts.second / parts.first);
  return draw_by_site(source, request, level, value_at, &state);
}

/* log E exp(beta min x) for m uniform shares x, which is Kummer's function M(1, m, beta / m). His
 * transformation keeps the terms positive. NaN where the series would take too long. */
static double log_exponential_constant(simplex_law law) {
  const double x = fabs(law.beta) / law.size, first = law.beta < 0 ? law.size - 1 : 1;
  if (x > 1e5) return NAN;
  double term = 1, sum = 1, log_factor = law.beta < 0 ? -x : 0;
  for (int k = 0; term > 1e-17 * sum; k++) {
    sum += term *= x * (first + k) / ((law.size + k) * (k + 1.0));
    if (sum < 1e200) continue;
    log_factor += log(sum);
    term /= sum;
    sum = 1;
  }
  return log_factor + log(sum);
}

/* Of a group's log values: the log of the values' sum, their own sum, and the least. */
typedef struct {
  double log_total, sum, least;
} group_values;

/* The log density of the shares, times their product. */
static double log_within(simplex_law law, group_values values) {
  if (law.size < 2) return 0;
  const double logs = values.sum - law.size * values.log_total;
  if (law.kind == SIMPLEX_DIRICHLET) {
    return lgammafn(law.size * law.beta) - law.size * lgammafn(law.beta) + law.beta * logs;
  }
  return lgammafn(law.size) + logs + law.beta * exp(values.least - values.log_total) -
         log_exponential_constant(law);
}

double two_groups_log_intensity(const two_groups *groups, int n, const block_request *at) {
  if (at->size < n) return NAN;
  group_values values[2] = {{-INFINITY, 0, INFINITY}, {-INFINITY, 0, INFINITY}};
  for (int i = 0; i < n; i++) {
    group_values *own = &values[group_of(groups->chosen, at->site[i])];
    *own = (group_values){log_add(own->log_total, at->log_z[i]), own->sum + at->log_z[i],
                          min_double(own->least, at->log_z[i])};
  }
  const double log_total = log_add(values[0].log_total, values[1].log_total);
  const double within =
      log_within(groups->few.within, values[0]) + log_within(groups->others.within, values[1]);
  const double a = groups->few.shape, b = groups->others.shape;
  const double between = b == 0 ? 0
                                : lgammafn(a + b) - lgammafn(a) - lgammafn(b) +
                                      a * (values[0].log_total - log_total) +
                                      b * (values[1].log_total - log_total);
  return log(n) - log_total + within + between - values[0].sum - values[1].sum;
}
