#include "model/two_groups.h"

#include "model/mixture.h"

typedef struct {
  const int *chosen;
  stick *sticks;  /* of the few, and of the others */
  double size[2]; /* by which their shares are multiplied */
} function_state;

static int group_of(const int *chosen, int site) {
  return site != chosen[0] && site != chosen[1];
}

static double value_at(draw_state *source, const void *state, int site) {
  const function_state *f = state;
  const int group = group_of(f->chosen, site);
  return f->size[group] * stick_next(&source->stream, &f->sticks[group]);
}

/* Weighting by the anchor's value adds 1 to the shape of its group, and weights its share there. */
bool two_groups_propose(draw_state *source, const proposal *request, const two_groups *groups) {
  rng *stream = &source->stream;
  const int own = group_of(groups->chosen, request->site);
  const site_group *near = own ? &groups->others : &groups->few;
  const site_group *far = own ? &groups->few : &groups->others;
  const two_shares parts = rng_beta(stream, near->shape + 1, far->shape);
  const double level = 1 / request->arrival;
  double share;
  stick sticks[2];
  sticks[own] = stick_weighted(stream, near->within, &share);
  sticks[!own] = stick_new(stream, far->within);
  function_state state = {groups->chosen, sticks, {0, 0}};
  state.size[own] = level / share;
  state.size[!own] = state.size[own] * (parts.second / parts.first);
  return draw_by_site(source, request, level, value_at, &state);
}
