/* The pairwise beta model of Cooley, Davis and Naveau (2010), J. Multivariate Anal. 101, 2103-2117,
 * and the pairwise exponential model. A uniform pair of sites has a law of its own within it, and
 * the other sites share their part uniformly. */
#include "core/numeric.h"
#include "model/families.h"
#include "model/two_groups.h"

typedef struct {
  model base;
  simplex_kind kind;
  double alpha;
  const double *beta; /* for the pairs of variables (1, 2), (1, 3), ..., (2, 3), ... */
  int *variable;      /* at each site */
} pairwise;

static double beta_of(const pairwise *self, const int *pair) {
  const int a = self->variable[pair[0]], b = self->variable[pair[1]];
  const size_t i = min_int(a, b), j = max_int(a, b);
  return self->beta[i * self->base.n_sites - i * (i + 1) / 2 + (j - i - 1)];
}

static two_groups groups_of(const pairwise *self, const int *pair) {
  const int others = self->base.n_sites - 2;
  return (two_groups){{pair[0], pair[1]},
                      {2 * self->alpha + 1, {self->kind, 2, beta_of(self, pair)}},
                      {others * self->alpha, {SIMPLEX_DIRICHLET, others, 1}}};
}

/* Under P_k, the pair holds k with a chance equal to its mean part. */
static bool propose(draw_state *source, const proposal *request) {
  const pairwise *self = (const pairwise *)source->law;
  rng *stream = &source->stream;
  const int n = self->base.n_sites, k = request->site;
  const double few = 2 * self->alpha + 1, others = (n - 2) * self->alpha;
  const int step = (int)(rng_uniform(stream) * (n - 1));
  int pair[2] = {(k + 1 + step) % n, k};
  if (rng_uniform(stream) * (few + others) > few && n > 2) {
    const int second = (int)(rng_uniform(stream) * (n - 2));
    pair[1] = (k + 1 + second + (second >= step)) % n;
  }
  const two_groups groups = groups_of(self, pair);
  return two_groups_propose(source, request, &groups);
}

static double log_partial(const model *base, const block_request *at) {
  const int n = base->n_sites;
  double total = -INFINITY;
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++) {
      const two_groups groups = groups_of((const pairwise *)base, (const int[]){i, j});
      total = log_add(total, two_groups_log_intensity(&groups, n, at));
    }
  }
  return total - log(0.5 * n * (n - 1));
}

static int *read_variables(const model_inputs *inputs) {
  const int n = inputs->n_sites;
  const double *given = parameter_vector(inputs, "variable", n);
  int *variable = JOB_NEW(inputs->work, n, int);
  bool *seen = JOB_NEW(inputs->work, n, bool);
  for (int i = 0; i < n; i++) seen[i] = false;
  for (int i = 0; i < n; i++) {
    if (n < 2 || !(given[i] >= 1 && given[i] <= n) || seen[(int)given[i] - 1])
      job_fail(inputs->work, "A maxsim object is damaged in its pairs. Create it again.");
    variable[i] = (int)given[i] - 1;
    seen[variable[i]] = true;
  }
  return variable;
}

static const model *pairwise_new(const model_inputs *inputs, simplex_kind kind) {
  const size_t n = inputs->n_sites;
  pairwise *self = JOB_NEW(inputs->work, 1, pairwise);
  *self = (pairwise){.base = {.n_sites = inputs->n_sites,
                              .scale = frechet_scale,
                              .propose = propose,
                              .log_partial = log_partial},
                     .kind = kind,
                     .alpha = parameter(inputs, "alpha"),
                     .beta = parameter_vector(inputs, "beta", n * (n - 1) / 2),
                     .variable = read_variables(inputs)};
  return &self->base;
}

const model *pairwise_beta_new(const model_inputs *inputs) {
  return pairwise_new(inputs, SIMPLEX_DIRICHLET);
}

const model *pairwise_exponential_new(const model_inputs *inputs) {
  return pairwise_new(inputs, SIMPLEX_EXPONENTIAL);
}
