/* The scale of the families whose functions are max(W, 0)^df / moment.
 *
 * On the scale (z moment)^(1 / df) they are linear in W. That scale overflows for a small df or
 * very unequal moments, and loses digits for a large df; its logarithm times df then takes over. */
#ifndef MAXSIM_POWER_H
#define MAXSIM_POWER_H

#include "model/gaussian.h"

typedef struct {
  gaussian_model base;
  double df, inverse_df;
  bool on_logs;
  const double *log_moment; /* at each site, up to a constant; NULL if all are equal */
  double *moment;
  double log_constant; /* that constant */
} power_model;

/* Sets all but `base`, and returns the scale for gaussian_model_init(). */
model_scale power_model_init(power_model *self, const model_inputs *inputs, double df,
                             const double *log_moment, double log_constant);

/* The function with this arrival at the site, given that W is w there. */
anchor_draw power_anchor(draw_state *source, int site, double arrival, double w);

/* W at the anchor of an extremal-t function, for a smooth draw state, whose weight it sets. */
double power_weighted_chi(draw_state *source);

/* Turns the field in the state's `values` into the original function with this time. */
void power_from_field(draw_state *source, double time);

double power_original_time(draw_state *source, const proposal *request);

#endif
