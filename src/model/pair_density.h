/* The density of two sites with its derivatives, for many rows at a time.
 *
 * This is a short cut through partial.h, for the families that have one. It leaves a value NaN
 * where the pair is incomplete, or too far out for its arithmetic. */
#ifndef MAXSIM_PAIR_DENSITY_H
#define MAXSIM_PAIR_DENSITY_H

#include "model/model.h"

/* Observations, as rows x sites. */
typedef struct maxima_table {
  int rows;
  const double *log_z; /* logarithms of unit Frechet values; NaN where missing */
  const int *hits;     /* equal where one function gave the maxima; NULL if that is unknown */
} maxima_table;

/* A log density, and its derivatives in the pair's semivariogram and in the two log values. */
typedef struct {
  double value, by_gamma, by_log_z[2];
} pair_term;

typedef struct {
  int site[2], first_row, rows;
  int thread;
} pair_request;

/* A family embeds this as the first member of what it has prepared from a model and a table. */
typedef struct pair_density {
  void (*evaluate)(const struct pair_density *self, const pair_request *at, pair_term *out);
  /* The one through which alone the sites enter, and to which `by_gamma` refers; or NULL. */
  const struct variogram *gamma;
  maxima_table data;
} pair_density;

/* Whether the maxima in two cells of the table may come from one function, and from two. */
typedef struct {
  double one, two;
} pair_ways;

static inline pair_ways ways_between(const maxima_table *data, size_t a, size_t b) {
  if (!data->hits) return (pair_ways){1, 1};
  return (pair_ways){data->hits[a] == data->hits[b], data->hits[a] != data->hits[b]};
}

static inline size_t first_cell(const pair_density *self, const pair_request *at, int which) {
  return (size_t)at->site[which] * self->data.rows + at->first_row;
}

/* Beyond these limits, a sum of products has lost digits to underflow, or has overflowed. */
static inline bool is_safe_density(double x) {
  return x > 1e-250 && x < 1e250;
}

pair_density_maker brown_resnick_pairs, extremal_t_pairs, max_id_pairs;

#endif
