#include "algorithm/blame.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void append(blame *self, const char *words) {
  const size_t used = strlen(self->text);
  snprintf(self->text + used, sizeof self->text - used, "%s", words);
}

/* Names the first MAX_BLAMED of `count` sites. */
static void refuse(blame *self, int count, const int *site, const char *cause) {
  char number[40];
  if (job_stopped(self->work)) return;
  snprintf(self->text, sizeof self->text, "The model cannot produce the `values` at station%s ",
           count > 1 ? "s" : "");
  for (int i = 0; i < min_int(count, MAX_BLAMED); i++) {
    append(self, i == 0 ? "" : i == count - 1 ? " and " : ", ");
    append(self, self->name[site[i]]);
  }
  snprintf(number, sizeof number, " and %d more", count - MAX_BLAMED);
  if (count > MAX_BLAMED) append(self, number);
  snprintf(number, sizeof number, " in row %d", self->row);
  if (self->row > 0) append(self, number);
  append(self, cause);
  job_refuse(self->work, self->text);
}

static int ascending(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

void blame_fault(blame *self, network_fault fault) {
  if (fault.kind == NETWORK_SOUND) return;
  qsort(fault.site, fault.count, sizeof(int), ascending);
  refuse(self, fault.count, fault.site,
         fault.kind == NETWORK_SINGULAR
             ? ": its covariance there is singular, so that some of them determine another. Lower "
               "`smooth`, add a nugget, or set one to NA."
             : ": they differ, but it makes stations so close all but equal. Check their "
               "places and margins, add a nugget, or set one to NA.");
}

void blame_block(blame *self, const network *net, const int *label, int number) {
  int count = 0, site[MAX_BLAMED] = {0};
  for (int i = 0; i < net->count; i++) {
    if (label && label[i] != number) continue;
    if (count < MAX_BLAMED) site[count] = net->site[i];
    count++;
  }
  refuse(self, count, site,
         label ? ": an event with just these `hits` almost never stays below the other values. "
                 "Check `hits`, or leave it out."
               : ": they are too far out of line with it, or its covariance there is nearly "
                 "singular. Lower `smooth`, or add a nugget.");
}
