#include "gaussian/tree.h"

#include <math.h>

static void swap_sites(int *site, int i, int j) {
  const int kept = site[i];
  site[i] = site[j];
  site[j] = kept;
}

/* Hoare's selection: nothing before `middle` ends up with a larger key than anything after. */
static void partition_at(int *site, int low, int high, int middle, const double *key) {
  while (low < high) {
    const double pivot = key[site[middle]];
    int i = low, j = high;
    while (i <= j) {
      while (key[site[i]] < pivot) i++;
      while (key[site[j]] > pivot) j--;
      if (i <= j) swap_sites(site, i++, j--);
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
}

/* Records the node's box, and returns its longest axis. */
static const double *measure(site_tree *self, int node, int from, int to) {
  const site_set *sites = self->sites;
  const double *longest = sites->coordinates;
  double *box = self->box + (size_t)2 * sites->dim * node, most = 0;
  for (int d = 0; d < sites->dim; d++, box += 2) {
    const double *axis = sites->coordinates + (size_t)d * sites->n;
    box[0] = box[1] = axis[self->site[from]];
    for (int i = from + 1; i < to; i++) {
      box[0] = min_double(box[0], axis[self->site[i]]);
      box[1] = max_double(box[1], axis[self->site[i]]);
    }
    if (box[1] - box[0] > most) longest = axis;
    most = max_double(most, box[1] - box[0]);
  }
  return longest;
}

static void build(job *work, site_tree *self, int node, int from, int to) {
  const double *axis = measure(self, node, from, to);
  int *site = self->site;
  if (node >= self->first_leaf) {
    for (int i = from + 1; i < to; i++) {
      for (int j = i; j > from && site[j - 1] > site[j]; j--) swap_sites(site, j - 1, j);
    }
    self->node[node] = (tree_node){from, to, site[from]};
    return;
  }
  if (to - from > 4096) job_check(work);
  const int middle = from + (to - from) / 2;
  partition_at(site, from, to - 1, middle, axis);
  build(work, self, 2 * node, from, middle);
  build(work, self, 2 * node + 1, middle, to);
  const int lowest = min_int(self->node[2 * node].lowest, self->node[2 * node + 1].lowest);
  self->node[node] = (tree_node){from, to, lowest};
}

site_tree *tree_with_leaves(job *work, const site_set *sites, int largest) {
  const size_t n = sites->n;
  site_tree *self = JOB_NEW(work, 1, site_tree);
  *self = (site_tree){sites, *sites, JOB_NEW(work, n, int), 1, NULL, NULL, NULL};
  while (sites->coordinates && ceil_div(sites->n, self->first_leaf) > largest) {
    self->first_leaf *= 2;
  }
  self->node = JOB_NEW(work, 2 * self->first_leaf, tree_node);
  self->box = JOB_NEW(work, (size_t)4 * sites->dim * self->first_leaf, double);
  for (int i = 0; i < sites->n; i++) self->site[i] = i;
  build(work, self, 1, 0, sites->n);
  if (!sites->coordinates) return self;
  double *placed = JOB_NEW(work, n * sites->dim, double);
  for (int d = 0; d < sites->dim; d++) {
    for (size_t i = 0; i < n; i++) placed[d * n + i] = sites->coordinates[d * n + self->site[i]];
  }
  self->placed.coordinates = placed;
  return self;
}

const site_tree *tree_new(job *work, const site_set *sites) {
  return tree_with_leaves(work, sites, TREE_LEAF);
}

static int gather(const site_tree *self, int node, place centre, double limit, int count,
                  int *found, double *separations) {
  if (tree_separation(self, node, centre) > limit) return count;
  if (node < self->first_leaf) {
    count = gather(self, 2 * node, centre, limit, count, found, separations);
    return gather(self, 2 * node + 1, centre, limit, count, found, separations);
  }
  const tree_node leaf = self->node[node];
  double separation[TREE_LEAF];
  place_separations(&self->placed, centre, leaf.from, leaf.to - leaf.from, separation);
  for (int i = leaf.from; i < leaf.to; i++) {
    found[count] = self->site[i];
    separations[count] = separation[i - leaf.from];
    count += separations[count] <= limit;
  }
  return count;
}

int tree_within(const site_tree *self, place centre, double separation, int *found,
                double *separations) {
  return gather(self, 1, centre, separation, 0, found, separations);
}
