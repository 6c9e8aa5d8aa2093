/* The common part of the families whose functions are maps of a Gaussian field. */
#ifndef MAXSIM_MODEL_GAUSSIAN_H
#define MAXSIM_MODEL_GAUSSIAN_H

#include "gaussian/proposal.h"
#include "model/model.h"

typedef anchor_draw anchor_sampler(draw_state *source, int site, double arrival);

/* A family embeds this as the first member of its own structure. */
typedef struct {
  model base;
  anchor_sampler *draw_anchor;
  /* If set, turns arrivals into what `draw_anchor` takes in their place, a batch at a time. */
  void (*convert_arrivals)(const model *self, int count, double *arrivals);
  const variogram *gamma;
  const screen_set *layout;
  const site_tree *tree;
  const field *source; /* NULL if the field is stretched, and so each draw state has its own */
  const struct field_demand *stretched;
  /* Screens among the earlier sites, and among all; NULL if each draw state builds its own. */
  const screen_set *earlier, *around;
  const outline *bounds; /* or NULL */
  bool any_order;
  gaussian_functions functions;
} gaussian_model;

const model *gaussian_model_init(gaussian_model *self, const model_inputs *inputs,
                                 model_scale scale, anchor_sampler *draw_anchor,
                                 exponent_formula *exponent, original_functions original);

/* Gives the model the density of these functions. */
const model *gaussian_model_with_density(gaussian_model *self, gaussian_functions functions);

/* The field W itself, in the state's `values`, given its value at site 0. The residual of a latent
 * variable and the stretch count where the model has them. */
double *gaussian_draw_field(draw_state *source, double first, double latent, double stretch);

/* A function with known residuals, into the state's `values`. */
void gaussian_draw_known(draw_state *source, int anchor, const anchor_draw *draw,
                         known_residuals known);

/* The variogram between the two sites of a pair. */
static inline double pair_variogram(const model *self, const int *sites) {
  return variogram_at(((const gaussian_model *)self)->gamma, sites[0], sites[1]);
}

/* The first variable of an anchor, which follows the state's quasi-random points if it has any. */
double anchor_normal(draw_state *source);
double anchor_uniform(draw_state *source);

#endif
