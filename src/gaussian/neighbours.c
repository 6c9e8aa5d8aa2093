#include "gaussian/neighbours.h"

#include <math.h>

#include "gaussian/nearby.h"

typedef struct {
  const site_tree *tree;
  place centre;
  int site, among, want, have, found;
  const int *chosen;
  double limit, nearest[MAX_NEIGHBOURS + 1];
  int index[MAX_NEIGHBOURS + 1];
} search;

static bool is_taken(const search *self, int site) {
  int matches = site == self->site;
  SIMD_SUM(matches)
  for (int i = 0; i < self->have; i++) matches += self->chosen[i] == site;
  return matches > 0;
}

static void consider(search *self, int site, double separation) {
  if (!(separation < self->limit) || is_taken(self, site)) return;
  int slot = self->found;
  for (; slot > 0 && self->nearest[slot - 1] > separation; slot--) {
    self->nearest[slot] = self->nearest[slot - 1];
    self->index[slot] = self->index[slot - 1];
  }
  self->nearest[slot] = separation;
  self->index[slot] = site;
  self->found = min_int(self->found + 1, self->want);
  if (self->found == self->want) self->limit = self->nearest[self->want - 1];
}

static void search_leaf(search *self, tree_node leaf) {
  const int *site = self->tree->site;
  for (int from = leaf.from; from < leaf.to && site[from] < self->among; from += TREE_LEAF) {
    double separation[TREE_LEAF];
    const int count = min_int(TREE_LEAF, leaf.to - from);
    place_separations(&self->tree->placed, self->centre, from, count, separation);
    for (int i = 0; i < count && site[from + i] < self->among; i++) {
      consider(self, site[from + i], separation[i]);
    }
  }
}

static void search_node(search *self, int node, double separation) {
  const site_tree *tree = self->tree;
  if (separation >= self->limit || tree->node[node].lowest >= self->among) return;
  if (node >= tree->first_leaf) {
    search_leaf(self, tree->node[node]);
    return;
  }
  const double child[2] = {tree_separation(tree, 2 * node, self->centre),
                           tree_separation(tree, 2 * node + 1, self->centre)};
  const int nearer = child[1] < child[0];
  search_node(self, 2 * node + nearer, child[nearer]);
  search_node(self, 2 * node + !nearer, child[!nearer]);
}

int neighbours_append(const site_tree *tree, int site, int among, int want, int *chosen, int have) {
  const int end = tree->nearby ? nearby_append(tree->nearby, site, among, want, chosen, have) : -1;
  if (end >= 0) return end;
  search self = {
      tree, place_of(tree->sites, site), site, among, want, have, 0, chosen, INFINITY, {0}, {0}};
  search_node(&self, 1, 0);
  for (int i = 0; i < self.found; i++) chosen[have + i] = self.index[i];
  return have + self.found;
}

const site_tree *neighbours_prepare(job *work, const variogram *gamma) {
  const nearby *walk = gamma->on_grid ? nearby_new(work, gamma->on_grid, gamma->sites.n) : NULL;
  /* The walk leaves the tree only the first sites, which lead a single leaf. */
  site_tree *tree =
      tree_with_leaves(work, &gamma->sites, walk && gamma->sites.n <= 512 ? 512 : TREE_LEAF);
  tree->nearby = walk;
  return tree;
}
