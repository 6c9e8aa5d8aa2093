#include "algorithm/direct.h"

static void fill(const algorithm *self, drawer *source, replicate_group *group) {
  (void)self;
  for (int r = 0; r < group->size; r++) {
    source->law->draw_maxima(source);
    for (int i = 0; i < source->law->n_sites; i++) *group_arrival(group, r, i) = source->values[i];
  }
}

const algorithm direct_algorithm = {fill, GROUP};
