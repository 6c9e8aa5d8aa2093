/* The common part of the families whose functions are maps of a Gaussian field. */
#ifndef MAXSIM_MODEL_GAUSSIAN_H
#define MAXSIM_MODEL_GAUSSIAN_H

#include "gaussian/proposal.h"
#include "model/model.h"

typedef struct gaussian_model gaussian_model;

typedef anchor_draw anchor_sampler(const gaussian_model *self, rng *stream, int site,
                                   double arrival);
typedef void arrival_map(const model *self, int site, int count, double *values);

/* A family embeds this as the first member of its own structure. */
struct gaussian_model {
  model base;
  model_methods methods;
  anchor_sampler *draw_anchor;
  const field *source;
  const screen_set *screens;
};

const model *gaussian_model_init(gaussian_model *self, const model_inputs *inputs,
                                 anchor_sampler *draw_anchor, arrival_map *to_arrivals);

#endif
