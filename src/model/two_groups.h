/* The construction of Ballani and Schlather (2011), Biometrika 98, 633-645. A function sums to 1.
 * A beta variable divides that between a few sites and all the others, and each group shares its
 * part by an exchangeable law. A family is a mixture of such divisions. */
#ifndef MAXSIM_TWO_GROUPS_H
#define MAXSIM_TWO_GROUPS_H

#include "model/model.h"
#include "random/simplex.h"

typedef struct {
  double shape; /* of the group's part, in the beta law */
  simplex_law within;
} site_group;

typedef struct {
  int chosen[2]; /* the few sites; one may be given twice */
  site_group few, others;
} two_groups;

/* As a model's `propose` on the unit Frechet scale, once the mixture's component is drawn. */
bool two_groups_propose(draw_state *source, const proposal *request, const two_groups *groups);

/* As a model's `log_partial` for this one component, if the block holds all `n` sites; else NaN. */
double two_groups_log_intensity(const two_groups *groups, int n, const block_request *at);

#endif
