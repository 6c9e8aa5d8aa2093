/* Refusals of observations that name their sites. */
#ifndef MAXSIM_BLAME_H
#define MAXSIM_BLAME_H

#include "probability/network.h"

/* One thread's means to word them. The text lives as long as the job. */
typedef struct {
  job *work;
  const char *const *name; /* of each site */
  int row;                 /* counted from 1; 0 if one row serves all */
  char text[1000];
} blame;

/* Stops the job unless the network is sound. */
void blame_fault(blame *self, network_fault fault);

/* Stops the job because no function could be drawn for the sites with this label; for all sites if
 * `label` is NULL. */
void blame_block(blame *self, const network *net, const int *label, int number);

#endif
