/* A function at a network that is known at some variables, and normal given those at the others.
 *
 * It first meets the observations at its hits. It then descends: the tightest bounds are met one by
 * one with truncated normals, as by Geweke, Hajivassiliou and Keane. The rest is drawn at once and
 * may fail. The weight, its intensity at the hits times the chances of those truncations, is the
 * ratio of the function's intensity to the density of the draw. It is exact, and no estimate. */
#ifndef MAXSIM_SKETCH_H
#define MAXSIM_SKETCH_H

#include "kernel/kernels.h"
#include "probability/network.h"

/* Hits to come, and what the first `known` variables take off their covariances. */
typedef struct {
  int count, known;
  int site[STRIP_ROWS];
  double *rows, *taken; /* strips */
} foresight;

typedef struct {
  const network *net;
  int anchor;
  int hits, known; /* after the anchor; the hits come first */
  int *order;      /* of the known variables */
  double *columns; /* of the Cholesky factor, for each of them */
  double *open;    /* 1 at each variable that is not known, else 0 */
  /* Until sketch_scale(), means and bounds of max(W, 0)^df are per unit of W at the anchor. */
  double *mean, *variance, *bound;
  double form, log_jacobian; /* the hits' squared scores, and the rest of their log intensity */
  double log_scale;
  foresight next;
  double *noise, *weight;
  const double **terms;
} sketch;

/* With room for `sites` observations. */
sketch sketch_new(job *work, int sites);

/* Starts a function with one hit. */
void sketch_start(sketch *self, const network *net, int anchor);
void sketch_hit(sketch *self, int site);
void sketch_hit_all(sketch *self, int count, const int *site);

/* How many hits to announce at once. In a large block, one matrix product then does most of their
 * work, several times as fast. */
static inline int sketch_lot(const sketch *self) {
  return self->known < 2 * STRIP_ROWS ? 1 : STRIP_ROWS;
}

/* Announces up to STRIP_ROWS sites that may be hit next. It changes nothing but rounding. */
void sketch_foresee(sketch *self, int count, const int *site);

/* Of functions with these hits, per unit of log observation at each. */
double sketch_log_intensity(const sketch *self);

/* Roughly, the log odds that the function's next hit is this site rather than that it is below. */
double sketch_log_odds(const sketch *self, int site);

/* For max(W, 0)^df: given the hits, W at the anchor is chi with these degrees of freedom, over the
 * root of 1 + form. */
static inline double sketch_df(const sketch *self) {
  return self->net->law->df + self->hits + 1;
}

/* Ends the hits. W at the anchor is `w`, which counts for max(W, 0)^df only. */
void sketch_scale(sketch *self, double w);

/* These end the hits too, and return the log weight, or -Inf once that is below `least`. The first
 * draws a new function; the second follows one that has these hits. */
double sketch_descend(sketch *self, rng *stream, double least);
double sketch_follow(sketch *self, const event *old, double least);

/* The covariances of a variable with all, given those that are known. */
void sketch_covariances(const sketch *self, int variable, double *out);

/* Draws deviations from the means. They are 0 at the known variables. */
void sketch_draw_deviations(const sketch *self, rng *stream, double *out);

/* Writes the function with these deviations, cut off at its bounds. False if any had to be. */
bool sketch_write(const sketch *self, const double *deviation, event *out);

/* The same with deviations that it draws. */
bool sketch_complete(const sketch *self, rng *stream, event *out);

#endif
