/* Max-infinitely divisible scale and location mixtures of Gaussian fields. */
#ifndef MAXSIM_MAX_ID_H
#define MAXSIM_MAX_ID_H

#include "model/gaussian.h"
#include "model/marginal.h"

typedef enum { EXACT, BY_ARS, BY_WALK } offset_sampler;

typedef struct {
  gaussian_model base;
  marginal margin;
  bool multiplicative, on_logs;
  double nu, sd;
  offset_sampler sampler;
  int iterations;
} max_id;

double max_id_stretch(const max_id *self, double magnitude);

/* For two sites. Unlike other exponent functions, these may run in a task. */
exponent_formula max_id_exponent;
double max_id_log_partial(const model *base, const block_request *request);

/* Reads the parameters of the magnitudes, and with `tables` those of the marginal measure too. */
marginal marginal_from(const model_inputs *inputs, bool tables);

#endif
