/* The weighted Dirichlet and weighted exponential models of Ballani and Schlather (2011). A uniform
 * site is set against all the others, with parameters of its own. */
#include "model/families.h"
#include "model/two_groups.h"

typedef struct {
  model base;
  simplex_kind kind;
  const double *alpha, *beta;
} weighted;

/* Every site has the mean 1 / N in each component, so under P_k these are as likely as ever. */
static bool propose(draw_state *source, const proposal *request) {
  const weighted *self = (const weighted *)source->law;
  const int n = self->base.n_sites, i = (int)(rng_uniform(&source->stream) * n);
  const two_groups groups = {{i, i},
                             {self->alpha[i], {SIMPLEX_DIRICHLET, 1, 1}},
                             {(n - 1) * self->alpha[i], {self->kind, n - 1, self->beta[i]}}};
  return two_groups_propose(source, request, &groups);
}

static const model *weighted_new(const model_inputs *inputs, simplex_kind kind) {
  const int n = inputs->n_sites;
  weighted *self = JOB_NEW(inputs->work, 1, weighted);
  *self = (weighted){.base = {.n_sites = n, .scale = frechet_scale, .propose = propose},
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
