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

void given_complete(differentiator *self, draw_state *source, double *draw) {
  const gaussian_functions *law = self->law->functions;
  const int anchor = self->site[0];
  const double log_z = self->log_z[0];
  const anchor_draw at_anchor = law->df > 0 ? power_anchor(source, anchor, exp(-log_z), draw[0])
                                            : (anchor_draw){.level = log_z, .slope = 1, .drift = 1};
  known_residuals known = {self->request.count - 1, self->site + 1, draw + 1, self->block.matrix};
  if (law->gamma->latent) {
    known.site[known.count] = law->gamma->sites.n;
    known.residual[known.count++] *= -1;
  }
  gaussian_draw_known(source, anchor, &at_anchor, known);
}
