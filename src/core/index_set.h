/* A set of indices below 64. A loop can thin one without a branch, and without a store whose place
 * depends on chance, for which some processors make all later loads wait. */
#ifndef MAXSIM_INDEX_SET_H
#define MAXSIM_INDEX_SET_H

#include <stdint.h>

typedef uint64_t index_set;

/* For a count from 1 to 64. */
static inline index_set all_below(int count) {
  return UINT64_MAX >> (64 - count);
}

static inline int first_of(index_set set) {
  return __builtin_ctzll(set);
}

static inline index_set without_first(index_set set) {
  return set & (set - 1);
}

static inline int size_of(index_set set) {
  return __builtin_popcountll(set);
}

#endif
