/* The intensity of single events that have given values at some sites and stay below a bound at the
 * others: the terms of the censored likelihood of Wadsworth and Tawn (2014), Biometrika 101, 1-15.
 */
#ifndef MAXSIM_EVENT_WEIGHTS_H
#define MAXSIM_EVENT_WEIGHTS_H

#include "model/partial.h"

typedef struct {
  const model *law;
  int count, width;
  /* Each is width x count. A site is left out where `log_z` is NaN, and is censored there unless it
   * is `exact`. */
  const int *site, *exact;
  const double *log_z;
  /* For each event, its stream of random numbers and its factor on the points. */
  const int *stream;
  const double *boost;
  point_budget wanted;
  rng_seed seed;
  int *plans; /* width + 1 numbers for each event, see orthant.h */
} event_list;

/* The log intensities, NaN where the model is singular, and their Monte Carlo variances. */
void event_log_weights(job *work, const event_list *events, double *values, double *variances);

#endif
