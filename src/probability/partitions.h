/* Sums over the partitions of a few sites, of the product of their blocks' weights. Sets of sites
 * are bit masks, and the weights are logarithms, in arrays indexed by them. */
#ifndef MAXSIM_PARTITIONS_H
#define MAXSIM_PARTITIONS_H

#define MAX_PARTITIONED 12

/* Fills `total` for every subset of the `count` sites, in 3^count steps. */
void partition_totals(int count, const double *weight, double *total);

/* The block that holds the lowest site of `set`, in a partition drawn by weight with the uniform u.
 */
unsigned partition_first_block(unsigned set, const double *weight, const double *total, double u);

#endif
