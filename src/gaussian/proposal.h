/* Draws a function of a Gaussian field lazily, and gives it up where it first exceeds a ceiling.
 *
 * The residuals are drawn at the screen one by one. A survivor is completed by conditioning an
 * unconditional field on them. Only the order in which values are revealed changes, not their law.
 */
#ifndef MAXSIM_PROPOSAL_H
#define MAXSIM_PROPOSAL_H

#include "core/index_set.h"
#include "gaussian/outline.h"
#include "gaussian/screen.h"

#define SIFTED_ROWS 16

/* A proposal whose residuals are drawn in the first `rows` rows of its screen. */
typedef struct {
  anchor_draw draw;
  const double *ceiling; /* or NULL */
  int rows;
  double residual[SIFTED_ROWS];
} begun_proposal;

/* Takes new proposals at one anchor through the first rows, and returns the survivors. Side by side
 * they need no branch that depends on chance, which is what most of a lone proposal costs. */
index_set gaussian_sift(const screen_set *screens, field_pool *pool, int anchor, int count,
                        begun_proposal *proposals);

/* Writes the function to `values` and returns true, unless it exceeds its ceiling at another of the
 * first `visited` sites. Those must include the anchor's screen, if there is a ceiling. With
 * `above`, every site has one, and the function may be written only where it exceeds that. */
bool gaussian_propose(const screen_set *screens, field_pool *pool, int anchor,
                      const begun_proposal *begun, int visited, double *values, rises *above);

/* Residuals at distinct variables other than the anchor. Both arrays have room for one more. */
typedef struct {
  int count, *site;
  double *residual;
  double *scratch; /* count x count, unless there is `solve` */
  /* If set, multiplies by the inverse of their covariance, from a factor that the caller has. */
  void (*solve)(const void *factor, double *x);
  const void *factor;
} known_residuals;

/* Draws the function at all sites given these, which it uses up. False if they are singular. */
bool gaussian_complete(field_pool *pool, int anchor, const anchor_draw *draw, known_residuals known,
                       double *values);

#endif
