/* A k-d tree over the sites, so that searches do not look at all of them. Sites known only by
 * their separations form a single leaf. */
#ifndef MAXSIM_TREE_H
#define MAXSIM_TREE_H

#include "gaussian/sites.h"

#define TREE_LEAF 32

/* Node i has the children 2i and 2i + 1, and node 1 is the root. */
typedef struct {
  int from, to; /* its range of positions */
  int lowest;   /* its lowest site index */
} tree_node;

typedef struct {
  const site_set *sites;
  site_set placed; /* the same sites, by position */
  int *site;       /* at each position; ascending within a leaf */
  int first_leaf;
  tree_node *node;
  const struct nearby *nearby; /* a quicker search on a grid, or NULL */
  double *box;                 /* for each node and axis, the lowest and the highest coordinate */
} site_tree;

const site_tree *tree_new(job *work, const site_set *sites);

/* Leaves larger than TREE_LEAF serve the search for neighbours only. */
site_tree *tree_with_leaves(job *work, const site_set *sites, int largest);

/* A lower bound on the separation between a place and the node's sites. */
static inline double tree_separation(const site_tree *self, int node, place from) {
  const double *box = self->box + (size_t)2 * self->placed.dim * node;
  double total = 0;
  for (int d = 0; d < self->placed.dim; d++, box += 2) {
    const double x = from.at[d * from.stride];
    const double gap = max_double(max_double(box[0] - x, x - box[1]), 0);
    total += gap * gap;
  }
  return total;
}

/* Appends the sites within this squared distance to `found`, and their separations. Needs
 * coordinates. Returns their number. */
int tree_within(const site_tree *self, place centre, double separation, int *found,
                double *separations);

#endif
