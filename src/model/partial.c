#include "model/partial.h"

#include <math.h>

differentiator differentiator_new(job *work, const model *law, int count, point_budget wanted) {
  if (!law->functions && !law->log_partial) job_fail(work, "This model has no density in maxsim.");
  const int room = law->functions ? count : 0;
  return (differentiator){.law = law,
                          .block = block_law_new(work, room),
                          .integral = integrator_new(work, room, wanted),
                          .site = JOB_NEW(work, count + 2, int),
                          .log_z = JOB_NEW(work, count, double)};
}

/* A block's values are taken as ratios of roots to its anchor's, which overflow for a small df. */
static void anchor_high(differentiator *self, int size) {
  const gaussian_functions *law = self->law->functions;
  int top = 0;
  for (int i = 1; i < size; i++) top = self->log_z[i] > self->log_z[top] ? i : top;
  if (top == 0 || !law || law->df == 0 || self->log_z[top] - self->log_z[0] < 100 * law->df) return;
  const int site = self->site[top];
  self->site[top] = self->site[0];
  self->site[0] = site;
  swap_doubles(self->log_z, self->log_z + top);
}

void differentiator_select(differentiator *self, int count, const int *site, const double *log_z,
                           const int *label, int chosen) {
  int size = 0, last = count;
  for (int i = 0; i < count; i++) {
    const int slot = label[i] == chosen ? size++ : --last;
    self->site[slot] = site[i];
    self->log_z[slot] = log_z[i];
  }
  anchor_high(self, size);
  self->request = (block_request){count, size, self->site, self->log_z};
}

double differentiator_log_partial(differentiator *self) {
  const model *law = self->law;
  if (!law->functions) return law->log_partial(law, &self->request);
  block_law_set(&self->block, law->functions, &self->request);
  if (isnan(self->block.log_intensity)) return NAN;
  return self->block.log_intensity + orthant_log_probability(&self->integral, &self->block.rest);
}
