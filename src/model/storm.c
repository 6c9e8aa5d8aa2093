#include "model/storm.h"

#include "gaussian/neighbours.h"

static const int *find_screens(job *work, const site_tree *tree, bool around) {
  const int n = tree->sites->n;
  int *screens = JOB_NEW(work, (size_t)n * STORM_SCREEN, int);
  for (int site = 0; site < n; site++) {
    if (site % 256 == 0) job_check(work);
    int *screen = screens + (size_t)site * STORM_SCREEN;
    int found = neighbours_append(tree, site, around ? n : site, STORM_SCREEN, screen, 0);
    while (found < STORM_SCREEN) screen[found++] = site;
  }
  return screens;
}

void storm_model_init(storm_model *self, const model_inputs *inputs, model base) {
  base.n_sites = inputs->n_sites;
  const site_tree *tree = tree_new(inputs->work, inputs->sites);
  *self = (storm_model){base, inputs->sites, tree, find_screens(inputs->work, tree, false),
                        inputs->any_order ? find_screens(inputs->work, tree, true) : NULL};
}

storm_draw_state storm_draw_state_base(const model *law, job *work) {
  const int dim = ((const storm_model *)law)->sites->dim;
  return (storm_draw_state){draw_state_base(law, work), JOB_NEW(work, dim, double),
                            JOB_NEW(work, law->n_sites, double), JOB_NEW(work, law->n_sites, int)};
}

int storm_reach(storm_draw_state *self, double separation) {
  const site_tree *tree = ((const storm_model *)self->base.law)->tree;
  return tree_within(tree, (place){self->centre, 1}, separation, self->reached, self->separations);
}

bool storm_accept(storm_draw_state *self, const proposal *request, int count, double level,
                  double zero) {
  draw_state *base = &self->base;
  const int tested = request->ceiling ? request->visited : 0;
  for (int i = 0; request->whole && i < base->law->n_sites; i++) base->values[i] = zero;
  for (int j = 0; j < count; j++) {
    const int i = self->reached[j];
    base->values[i] = self->separations[j];
    if (i < tested && i != request->site && base->values[i] > request->ceiling[i]) return false;
  }
  base->values[request->site] = level;
  base->support = request->whole ? NULL : self->reached;
  base->support_size = count;
  return true;
}
