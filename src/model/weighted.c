/* The weighted Dirichlet and weighted exponential models of Ballani and Schlather (2011). A uniform
 * site is set against all the others, with parameters of its own. */
#include "core/numeric.h"
#include "model/families.h"
#include "model/two_groups.h"

typedef struct {
  model base;
  simplex_kind kind;
  const double *alpha, *beta;
} weighted;

static two_groups groups_of(const weighted *self, int i) {
  const int others = self->base.n_sites - 1;
  return (two_groups){{i, i},
                      {self->alpha[i], {SIMPLEX_DIRICHLET, 1, 1}},
                      {others * self->alpha[i], {self->kind, others, self->beta[i]}}};
}

/* Every site has the mean 1 / N in each component, so under P_k these are as likely as ever. */
static bool propose(draw_state *source, const proposal *request) {
  const weighted *self = (const weighted *)source->law;
  const two_groups groups =
      groups_of(self, (int)(rng_uniform(&source->stream) * self->base.n_sites));
  return two_groups_propose(source, request, &groups);
}

static double log_partial(const model *base, const block_request *at) {
  double total = -INFINITY;
  for (int i = 0; i < base->n_sites; i++) {
    const two_groups groups = groups_of((const weighted *)base, i);
    total = log_add(total, two_groups_log_intensity(&groups, base->n_sites, at));
  }
  return total - log(base->n_sites);
}

static const model *weighted_new(const model_inputs *inputs, simplex_kind kind) {
  const int n = inputs->n_sites;
  weighted *self = JOB_NEW(inputs->work, 1, weighted);
  *self = (weighted){.base = {.n_sites = n,
                              .scale = frechet_scale,
                              .propose = propose,
                              .log_partial = log_partial},
                     .kind = kind,
                     .alpha = parameter_vector(inputs, "alpha", n),
                     .beta = parameter_vector(inputs, "beta", n)};
  return &self->base;
}

const model *weighted_dirichlet_new(const model_inputs *inputs) {
  return weighted_new(inputs, SIMPLEX_DIRICHLET);
}

const model *weighted_exponential_new(const model_inputs *inputs) {
  return weighted_new(inputs, SIMPLEX_EXPONENTIAL);
}
