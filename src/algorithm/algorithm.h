/* What the driver needs to know of an algorithm: how it fills a small group of replicates. */
#ifndef MAXSIM_ALGORITHM_H
#define MAXSIM_ALGORITHM_H

#include "model/model.h"

enum { COST_PROPOSALS, COST_FIELDS, COST_EXTREMAL, COST_LAST_STEP, COSTS };

typedef struct {
  double *top; /* the maximum so far at each site, on the model's scale */
  int *hit;    /* the function that gives it, numbered below n_sites; NULL if not wanted */
  int64_t cost[COSTS];
  struct observer *watch; /* of the extremal functions; usually NULL */
} replicate;

typedef struct {
  int size;
  replicate *member;
  double *arrivals; /* the result: for each site, those of the `size` members in a row */
  double *scratch;  /* two numbers for each site */
  int *indices;     /* and one index */
  void *workspace;  /* the algorithm's own */
  int first_row;    /* among all replicates */
  bool starts_block;
} replicate_group;

replicate_group group_new(job *work, int size, int n_sites, bool with_hits);
void group_set_arrivals(replicate_group *self, int member, int n_sites, const double *arrivals);
void replicate_clear(replicate *self, int n_sites, double empty);

/* Replicates are drawn in blocks, which differ in size by one row at most. */
int block_first_row(int replicates, int blocks, int block);

/* The usual size of a group. Its arrivals at a site fill a cache line of the result, and its
 * members use a site's screen while that is in the cache. */
#define GROUP 8

static inline double *group_arrival(const replicate_group *group, int member, int site) {
  return group->arrivals + (size_t)site * group->size + member;
}

typedef struct algorithm {
  /* May return early once the job has stopped. */
  void (*fill)(const struct algorithm *self, draw_state *source, replicate_group *group);
  int max_group;
  void *(*new_workspace)(const struct algorithm *self, const model *law, job *work); /* or NULL */
} algorithm;

#endif
