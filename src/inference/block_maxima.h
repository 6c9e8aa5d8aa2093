/* Block maxima from the rows of a long table, in any order, in time linear in their number. */
#ifndef MAXSIM_BLOCK_MAXIMA_H
#define MAXSIM_BLOCK_MAXIMA_H

#include "core/job.h"

/* Sites, times, days and blocks are numbered from 0; days in the order of the calendar. */
typedef struct {
  int rows, sites, times, days, blocks;
  const int *site, *time; /* for each row */
  const double *value;    /* likewise; NaN where missing */
  const int *day;         /* for each time */
  const int *block;       /* for each day; `blocks` if it is in none */
} long_table;

/* Each is blocks x sites. */
typedef struct {
  double *maximum;
  int *day;   /* the first with that maximum */
  int *count; /* of the days that have a value */
} block_summary;

/* False if two rows give one site and time different values; `clash` then holds them. */
bool summarise_blocks(job *work, const long_table *table, const block_summary *out, int clash[2]);

#endif
