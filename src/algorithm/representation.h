/* Ways to list a model's functions in order of time, each as a spectral function over its time. */
#ifndef MAXSIM_REPRESENTATION_H
#define MAXSIM_REPRESENTATION_H

#include "model/model.h"

typedef struct representation representation;

struct representation {
  double rate; /* of tries per unit of time */
  /* Whether its functions stay on the model's scale; else they are on the unit Frechet scale. */
  bool on_model_scale;
  /* Tries for the function with this time, which it leaves in the state's `values`. */
  bool (*draw)(const representation *self, draw_state *source, double time);
  /* Draws a time for the whole function that the draw state has just accepted, given that function,
   * and puts the function on the representation's scale. */
  double (*time_of)(const representation *self, draw_state *source, const proposal *request);
};

/* Functions whose sum, or whose maximum, is 1 over their time. The second needs a model that takes
 * proposals in any order. */
const representation *sum_normalised(job *work, const model *law);
const representation *sup_normalised(job *work, const model *law);

/* The functions by which the model is defined; it must have them. */
const representation *original_representation(job *work, bool on_model_scale);

/* P_k at a uniform k, for a model whose functions are positive everywhere. */
const representation *shifted_representation(job *work);

#endif
