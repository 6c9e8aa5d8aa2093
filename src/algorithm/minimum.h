/* Spectral functions whose least ratio to a level, over all sites, is 1.
 *
 * A function is drawn that has this property over some key sites, and is thinned by its least ratio
 * over all. With one key site that is plain rejection from P_k. Where the model allows composition,
 * pilot draws add the sites that reject most often, for as long as that saves work. The key sites
 * decide the cost, and not the law. */
#ifndef MAXSIM_MINIMUM_H
#define MAXSIM_MINIMUM_H

#include "model/above.h"

typedef struct {
  const double *level;
  int replicates;
  int anchor;           /* the site with the highest level */
  int keys;             /* the number of key sites */
  const above_law *law; /* at those, if there are several */
} minimum_plan;

/* For this many replicates. The pilot draws have a stream of their own under the seed. */
minimum_plan minimum_plan_new(job *work, const model *law, const double *level, int replicates,
                              rng_seed seed);

/* What a run of tries says about the chance of acceptance. */
typedef struct {
  int64_t tries;
  double chances;
} tally;

/* Leaves the function in the state's `values`. Refuses the job if it has no hope of finishing. */
bool try_min_normalised(const minimum_plan *plan, above_scratch *scratch, draw_state *source,
                        tally *so_far);

#endif
