/* Splits a block, merges two, or shares their sites out anew, with new functions for them. On a
 * smooth field, moves of single sites take very long over any of these.
 *
 * It is a Metropolis-Hastings move whose splits are allocated one site at a time: Dahl and Newcomb
 * (2022), J. Stat. Comput. Simul. 92, 1487-1511. */
#ifndef MAXSIM_REGROUP_H
#define MAXSIM_REGROUP_H

#include "algorithm/chain.h"

void regroup(chain *self);

#endif
