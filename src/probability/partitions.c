#include "probability/partitions.h"

#include "core/numeric.h"

void partition_totals(int count, const double *weight, double *total) {
  total[0] = 0;
  for (unsigned set = 1; set < 1U << count; set++) {
    const unsigned others = set & (set - 1);
    double sum = weight[set];
    for (unsigned rest = others; rest > 0; rest = (rest - 1) & others) {
      sum = log_add(sum, weight[set ^ rest] + total[rest]);
    }
    total[set] = sum;
  }
}

unsigned partition_first_block(unsigned set, const double *weight, const double *total, double u) {
  const unsigned others = set & (set - 1);
  for (unsigned rest = others; rest > 0; rest = (rest - 1) & others) {
    u -= exp(weight[set ^ rest] + total[rest] - total[set]);
    if (u < 0) return set ^ rest;
  }
  return set;
}
