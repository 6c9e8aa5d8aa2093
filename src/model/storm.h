/* The common part of the moving maxima: storms of one shape around random centres.
 *
 * A proposal is first tested at a few sites next to its anchor. A survivor is evaluated only at the
 * sites within its reach, so small storms cost little however many sites there are. */
#ifndef MAXSIM_STORM_H
#define MAXSIM_STORM_H

#include "gaussian/tree.h"
#include "model/model.h"

#define STORM_SCREEN 8

/* A family embeds these as the first members of its own structures. */
typedef struct {
  model base;
  const site_set *sites;
  const site_tree *tree;
  /* STORM_SCREEN neighbours of each site, among the earlier ones and among all. Where there are
   * too few, the site itself fills up. */
  const int *earlier, *around;
} storm_model;

typedef struct {
  draw_state base;
  double *centre, *separations;
  int *reached;
} storm_draw_state;

void storm_model_init(storm_model *self, const model_inputs *inputs, model base);
storm_draw_state storm_draw_state_base(const model *law, job *work);

static inline const int *storm_screen(const storm_model *self, const proposal *request) {
  const int *screens = request->visited > request->site ? self->around : self->earlier;
  return screens + (size_t)STORM_SCREEN * request->site;
}

/* Lists the sites within this squared distance of the centre, with their separations. */
int storm_reach(storm_draw_state *self, double separation);

/* Takes the function whose values at the `count` sites reached are now in `separations`. */
bool storm_accept(storm_draw_state *self, const proposal *request, int count, double level,
                  double zero);

#endif
