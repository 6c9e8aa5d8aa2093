/* Screens: for each site, a few others at which a proposal is drawn first.
 *
 * A screen is the sequential regression of the residuals at its sites, given the anchor. Most
 * proposals never pass the first rows, so sites are chosen in tiers and rows built on first
 * use, by any thread. */
#ifndef MAXSIM_SCREEN_H
#define MAXSIM_SCREEN_H

#include "gaussian/field.h"
#include "gaussian/tree.h"

#define SCREEN_MAX_ROWS 512

typedef struct {
  int site;
  double gamma; /* between the site and the anchor */
  double sd;    /* given the earlier rows */
  /* 1 / sd^2; or 0 if the earlier rows determine this site too nearly to condition on it. */
  double precision;
  double weight[]; /* of the residuals in the earlier rows */
} screen_row;

typedef struct {
  atomic_int rows;
  atomic_flag building;
  uint8_t tiers;
  uint16_t chosen; /* the rows up to `chosen` have their site */
} screen_state;

typedef struct screen_set {
  const field *source;
  const struct screen_set *layout; /* where to look the sites of a screen up, or NULL */
  const site_tree *tree;
  bool around;
  int latent_rows; /* 1 if every screen starts with the latent variable of the field */
  int tiers, max_rows;
  screen_state *state;
  char *first[SCREEN_MAX_ROWS]; /* row j for anchor 0; a tier's rows lie together */
  size_t stride[SCREEN_MAX_ROWS];
} screen_set;

/* From this many sites on, stored screens would outgrow the field itself. */
#define MAX_STORED_SCREENS 12000

/* Screens lie among the sites before their anchor, unless they are AROUND it. TRANSIENT ones share
 * their storage, so one thread uses one at a time, and forgets it first. UNWEIGHTED ones have no
 * room for weights. */
enum { SCREENS_AROUND = 1, SCREENS_TRANSIENT = 2, SCREENS_UNWEIGHTED = 4 };

screen_set *screens_new(job *work, const field *source, const site_tree *tree, unsigned kind,
                        const screen_set *layout);

/* Screens that only ever choose their sites, for others on the same sites to look up. */
const screen_set *screens_layout(job *work, const variogram *gamma);

void screen_forget(const screen_set *self, int anchor);

static inline screen_row *screen_row_at(const screen_set *self, int anchor, int row) {
  return (screen_row *)(self->first[row] + self->stride[row] * anchor);
}

/* Builds further rows; false if the screen has no row with this index. */
bool screen_extend(const screen_set *self, int anchor, int row);

static inline bool screen_has_row(const screen_set *self, int anchor, int row) {
  return row < atomic_load_explicit(&self->state[anchor].rows, memory_order_acquire) ||
         screen_extend(self, anchor, row);
}

/* x = inverse(C) b, where C is the covariance of the residuals in the first `rows` rows. */
void screen_solve(const screen_set *self, int anchor, int rows, const double *b, double *x);

#endif
