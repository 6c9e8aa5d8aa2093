#include "algorithm/direct.h"

static void fill(const algorithm *self, draw_state *source, replicate_group *group) {
  (void)self;
  for (int r = 0; r < group->size; r++) {
    source->law->draw_maxima(source);
    group_set_arrivals(group, r, source->law->n_sites, source->values);
  }
}

const algorithm direct_algorithm = {fill, GROUP, NULL};
