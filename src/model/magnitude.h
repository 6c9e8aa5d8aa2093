/* The Poisson process of magnitudes in a max-id model: Zhong, Huser and Opitz (2022).
 *
 * A scale mixture R W is treated on the log scale, so that in both families a value v is a
 * magnitude m plus an offset y: log R and log W, or R and W. The "time" of a magnitude is the mean
 * number of larger ones. */
#ifndef MAXSIM_MAGNITUDE_H
#define MAXSIM_MAGNITUDE_H

#include "core/job.h"
#include "random/ars.h"

#define MAX_HUMPS 3

typedef struct magnitude_law magnitude_law;

/* The law of the offset given that a function has this value. */
typedef struct {
  const magnitude_law *law;
  double value;
} offset_law;

typedef struct {
  bool multiplicative;
  double (*log_time)(const magnitude_law *self, double magnitude);
  double (*from_log_time)(const magnitude_law *self, double log_time);
  /* Minus the derivative of the log time. */
  double (*hazard)(const magnitude_law *self, double magnitude);
  /* The log of the mean number of functions above this value, by quadrature. */
  double (*log_measure)(const magnitude_law *self, double value);
  /* Magnitudes, in descending order, around which lie all functions that reach the value. */
  int (*humps)(const offset_law *given, double *magnitudes);
  /* The log density of the offset, with an offset_law as its data. */
  tangent (*density)(double offset, const void *given);
  /* An offset in the bulk of its law, and a step for a random walk. */
  double (*typical_offset)(const offset_law *given, double *step);
  /* An exact draw of the offset; NaN on failure. */
  double (*draw_offset)(const offset_law *given, rng *stream);
  /* Speeds up draw_offset for values in this range. */
  void (*prepare)(job *work, magnitude_law *self, double low, double high);
} magnitude_family;

struct magnitude_law {
  const magnitude_family *family;
  double alpha, beta1, beta2; /* a scale mixture has only the first beta */
  const void *envelopes;      /* what the family has prepared for draw_offset, or NULL */
};

extern const magnitude_family scale_magnitudes, location_magnitudes;

/* Adaptive rejection from scratch; NaN if the density is not log-concave. */
double draw_offset_by_ars(const offset_law *given, rng *stream);

/* With `sd` = 0, the family chooses the step. */
double draw_offset_by_walk(const offset_law *given, rng *stream, double sd, int iterations);

#endif
