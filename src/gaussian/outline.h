/* Evaluates a function on a large plane only where it may rise above the maximum so far.
 *
 * The kriging sum is made in every eighth row, and a cubic through those rows outlines it between
 * them. Its error is at most the sum over the terms of |weight| times the cubic's error for that
 * term's column, which is tabulated by lag. So the outline bounds the function for certain, and
 * no value that is returned comes from it. */
#ifndef MAXSIM_OUTLINE_H
#define MAXSIM_OUTLINE_H

#include "gaussian/completion.h"

/* With fewer terms, the whole sum is as cheap. */
#define OUTLINE_MIN_TERMS 24

typedef struct outline outline;

/* NULL unless the source is such a plane, with no variable but its cells. */
const outline *outline_new(job *work, const field *source);

/* The sites at which a function is above its ceiling. */
typedef struct {
  const outline *bounds;
  int *site;
  int count; /* -1 if the function was evaluated whole instead */
} rises;

/* As completion_finish(), where every site has a ceiling. Writes only the anchor's value, and those
 * of the sites that it lists. */
bool outline_finish(const field_pool *pool, const completion *parts, int anchor,
                    const anchor_draw *draw, const double *ceiling, int visited, double *values,
                    rises *above);

#endif
