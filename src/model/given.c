#include "model/given.h"

#include "model/power.h"
#include "random/ziggurat.h"

double given_prepare(differentiator *self) {
  block_law_set(&self->block, self->law->functions, &self->request);
  if (isnan(self->block.log_intensity)) return NAN;
  tilting_prepare(&self->integral.tilted, &self->block.rest, false);
  return self->block.log_intensity + self->integral.tilted.log_bound;
}

/* The draw is W at the anchor, then the residuals. */
bool given_try(differentiator *self, rng *stream, double *draw) {
  const tilting *tilted = &self->integral.tilted;
  double *x = self->integral.x;
  for (int i = 0; i < tilted->n; i++) x[i] = rng_uniform(stream);
  if (!(tilting_draw(tilted, x) > tilted->log_bound - rng_exponential(stream))) return false;
  const double r = tilting_unpack(tilted, &self->block.rest, x, draw + 1);
  draw[0] = block_law_residuals(&self->block, r, draw + 1);
  return true;
}

/* The residual of minus the latent variable, if there is one, follows those at the sites. */
static void complete(draw_state *source, int anchor, double log_z, double w,
                     known_residuals known) {
  const gaussian_functions *law = source->law->functions;
  const anchor_draw at_anchor = law->df > 0 ? power_anchor(source, anchor, exp(-log_z), w)
                                            : (anchor_draw){.level = log_z, .slope = 1, .drift = 1};
  if (law->gamma->latent) {
    known.site[known.count] = law->gamma->sites.n;
    known.residual[known.count++] *= -1;
  }
  gaussian_draw_known(source, anchor, &at_anchor, known);
}

void given_complete(differentiator *self, draw_state *source, double *draw) {
  complete(source, self->site[0], self->log_z[0], draw[0],
           (known_residuals){.count = self->request.count - 1,
                             .site = self->site + 1,
                             .residual = draw + 1,
                             .scratch = self->block.matrix});
}

typedef struct {
  const network *net;
  int anchor;
  double *scratch;
} anchored_network;

/* `x` lacks the anchor, and has the latent variable with its own sign. */
static void solve_by_network(const void *factor, double *x) {
  const anchored_network *self = factor;
  const int n = self->net->size, sites = self->net->count, anchor = self->anchor;
  double *residual = self->scratch, *weight = residual + n;
  for (int i = 0; i < n; i++)
    residual[i] = i == anchor ? 0 : (i < sites ? 1 : -1) * x[i - (i > anchor)];
  network_solve(self->net, residual, weight);
  for (int i = 0; i < n; i++) {
    if (i != anchor) x[i - (i > anchor)] = (i < sites ? 1 : -1) * weight[i];
  }
}

void given_extend(const network *net, const event *function, int anchor, draw_state *source,
                  known_residuals space) {
  const double *gamma = network_row(net, net->gamma, anchor), w = function->value[anchor];
  const double drift = net->law->df > 0 ? w : 1;
  for (int i = 0, slot = 0; i < net->size; i++) {
    if (i == anchor) continue;
    if (i < net->count) space.site[slot] = net->site[i];
    space.residual[slot++] = function->value[i] - w + drift * gamma[i];
  }
  const anchored_network factor = {net, anchor, space.scratch};
  space.count = net->count - 1;
  space.solve = solve_by_network;
  space.factor = &factor;
  complete(source, net->site[anchor], net->log_z[anchor], w, space);
}
