/* The marginal measure of a max-id model, from values to arrivals and back.
 *
 * Both directions are tabulated for arrivals from 1e-26 to 1000, to a relative error below 1e-8 in
 * the arrival. Beyond that, each call does its own quadrature. */
#ifndef MAXSIM_MARGINAL_H
#define MAXSIM_MARGINAL_H

#include "core/interpolant.h"
#include "model/magnitude.h"

/* The tables hold the log arrival against a value, or against its asinh in a location mixture. */
typedef struct {
  magnitude_law law;
  interpolant forward, backward;
} marginal;

/* Fills the tables; refuses parameters whose values are beyond double precision. */
void marginal_tabulate(job *work, marginal *self);

double marginal_value(const marginal *self, double log_arrival);

/* In place. The model's `native` scale is the value, or exp(value) in a scale mixture. */
void marginal_to_values(const marginal *self, int count, double *x);
void marginal_to_arrivals(const marginal *self, bool native, int count, double *x);

double marginal_native_arrival(const marginal *self, double native);
double marginal_native(const marginal *self, double arrival);

#endif
