#include "gaussian/neighbours.h"

#include <math.h>

#include "core/numeric.h"

#define CHUNK 256

static bool contains(const int *list, int length, int site) {
  int matches = 0;
  SIMD_SUM(matches)
  for (int i = 0; i < length; i++) matches += list[i] == site;
  return matches > 0;
}

int neighbours_append(const site_set *sites, int site, int among, int want, int *chosen, int have) {
  double separation[CHUNK], nearest[MAX_NEIGHBOURS + 1], limit = INFINITY;
  int index[MAX_NEIGHBOURS + 1], found = 0;
  for (int from = 0; from < among; from += CHUNK) {
    const int count = min_int(CHUNK, among - from);
    site_separations(sites, site, from, count, separation);
    for (int i = 0; i < count; i++) {
      if (separation[i] >= limit || contains(chosen, have, from + i)) continue;
      int slot = found;
      for (; slot > 0 && nearest[slot - 1] > separation[i]; slot--) {
        nearest[slot] = nearest[slot - 1];
        index[slot] = index[slot - 1];
      }
      nearest[slot] = separation[i];
      index[slot] = from + i;
      found = min_int(found + 1, want);
      if (found == want) limit = nearest[want - 1];
    }
  }
  for (int i = 0; i < found; i++) chosen[have + i] = index[i];
  return have + found;
}
