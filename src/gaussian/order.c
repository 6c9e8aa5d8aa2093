#include "gaussian/order.h"

#include <math.h>

#include "core/numeric.h"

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

void order_maximin(job *work, const site_set *sites, int *order) {
  const int n = sites->n;
  double *gap = JOB_NEW(work, n, double), *separation = JOB_NEW(work, n, double);
  int next = 0;
  site_remoteness(sites, separation);
  for (int i = 0; i < n; i++) {
    order[i] = i;
    gap[i] = INFINITY;
    if (separation[i] < separation[next]) next = i;
  }
  /* From `step` on, `order` lists the sites still to take, and `gap` how far off they are. */
  for (int step = 0; step < n; step++) {
    if (step % 64 == 0) job_check(work);
    const int site = order[next];
    order[next] = order[step];
    gap[next] = gap[step];
    order[step] = site;
    site_separations(sites, site, 0, n, separation);
    double widest = -INFINITY;
    next = step + 1;
    for (int i = step + 1; i < n; i++) {
      gap[i] = min_double(gap[i], separation[order[i]]);
      if (gap[i] > widest) {
        widest = gap[i];
        next = i;
      }
    }
  }
}
