#include "gaussian/order.h"

#include <math.h>

#include "gaussian/tree.h"

static double mean(int n, const double *x) {
  double total = 0;
  for (int i = 0; i < n; i++) total += x[i];
  return total / n;
}

void site_remoteness(const site_set *sites, double *remoteness) {
  const int n = sites->n;
  for (int i = 0; i < n; i++) {
    remoteness[i] = sites->coordinates ? 0 : mean(n, sites->separations + (size_t)i * n);
  }
  for (int d = 0; d < sites->dim; d++) {
    const double *axis = sites->coordinates + (size_t)d * n, centre = mean(n, axis);
    for (int i = 0; i < n; i++) remoteness[i] += (axis[i] - centre) * (axis[i] - centre);
  }
}

typedef struct {
  const site_tree *tree;
  double *gap;        /* by position: the separation from the sites taken; -Inf once taken */
  int *widest;        /* for each node, the position with the largest gap */
  double *separation; /* scratch */
} maximin;

/* Narrows the gaps by a new site. It cannot narrow any in a node farther off than the widest. */
static void narrow(maximin *self, int node, place taken) {
  const site_tree *tree = self->tree;
  double *gap = self->gap;
  int widest;
  if (node >= tree->first_leaf) {
    const tree_node leaf = tree->node[node];
    place_separations(&tree->placed, taken, leaf.from, leaf.to - leaf.from, self->separation);
    double most = -INFINITY;
    widest = leaf.from;
    for (int i = leaf.from; i < leaf.to; i++) {
      gap[i] = min_double(gap[i], self->separation[i - leaf.from]);
      widest = gap[i] > most ? i : widest;
      most = max_double(most, gap[i]);
    }
  } else {
    for (int child = 2 * node; child <= 2 * node + 1; child++) {
      const double separation = tree_separation(tree, child, taken);
      if (separation == 0 || separation < gap[self->widest[child]]) narrow(self, child, taken);
    }
    const int left = self->widest[2 * node], right = self->widest[2 * node + 1];
    widest = gap[right] > gap[left] ? right : left;
  }
  self->widest[node] = widest;
}

void order_maximin(job *work, const site_set *sites, int *order) {
  const int n = sites->n;
  const site_tree *tree = tree_new(work, sites);
  maximin self = {tree, JOB_NEW(work, n, double), JOB_NEW(work, 2 * tree->first_leaf, int),
                  JOB_NEW(work, n, double)};
  const double *remoteness = self.separation;
  int next = 0;
  site_remoteness(sites, self.separation);
  for (int i = 0; i < n; i++) {
    self.gap[i] = INFINITY;
    if (remoteness[tree->site[i]] < remoteness[tree->site[next]]) next = i;
  }
  for (int node = 1; node < 2 * tree->first_leaf; node++) self.widest[node] = tree->node[node].from;
  for (int step = 0; step < n; step++, next = self.widest[1]) {
    if (step % 64 == 0) job_check(work);
    order[step] = tree->site[next];
    self.gap[next] = -INFINITY;
    narrow(&self, 1, place_of(sites, order[step]));
  }
}
