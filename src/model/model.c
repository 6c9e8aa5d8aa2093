#include "model/model.h"

#include <math.h>

drawer drawer_new(const model *law, job *work) {
  return (drawer){.law = law, .work = work, .values = JOB_NEW(work, law->n_sites, double)};
}

void arrivals_from_logs(const model *self, int site, int count, double *values) {
  (void)self, (void)site;
  for (int i = 0; i < count; i++) values[i] = exp(-values[i]);
}
