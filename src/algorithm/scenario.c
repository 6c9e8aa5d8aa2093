#include "algorithm/scenario.h"

#include "core/numeric.h"
#include "probability/partitions.h"

scenario scenario_new(job *work, const model *law, const network *net, int sites, int enumerated) {
  const size_t subsets = (size_t)1 << enumerated;
  return (scenario){.partial = differentiator_new(work, law, sites, (point_budget){0}),
                    .net = net,
                    .label = JOB_NEW(work, sites, int),
                    .bound = JOB_NEW(work, subsets, double),
                    .total = JOB_NEW(work, subsets, double),
                    .draws = JOB_NEW(work, (size_t)sites * (sites + 2), double)};
}

static void select_block(scenario *self, int number) {
  const network *net = self->net;
  differentiator_select(&self->partial, net->count, net->site, net->log_z, self->label, number);
}

bool scenario_enumerate(scenario *self) {
  const int count = self->net->count;
  for (unsigned set = 1; set < 1U << count; set++) {
    for (int i = 0; i < count; i++) self->label[i] = set >> i & 1;
    select_block(self, 1);
    self->bound[set] = given_prepare(&self->partial);
    if (isnan(self->bound[set])) return false;
    if (job_stopped_by(self->partial.integral.work, set)) return true;
  }
  partition_totals(count, self->bound, self->total);
  return true;
}

void scenario_propose(scenario *self, rng *stream) {
  const int count = self->net->count;
  self->blocks = 0;
  for (unsigned left = (1U << count) - 1; left > 0; self->blocks++) {
    const unsigned set = partition_first_block(left, self->bound, self->total, rng_uniform(stream));
    for (int i = 0; i < count; i++) {
      if (set >> i & 1) self->label[i] = self->blocks;
    }
    left ^= set;
  }
}

static double *draw_of(const scenario *self, int number) {
  return self->draws + (size_t)number * (self->net->count + 2);
}

int scenario_try(scenario *self, draw_state *source, int tries) {
  for (int b = 0; b < self->blocks; b++) {
    select_block(self, b);
    if (isnan(given_prepare(&self->partial))) return b;
    for (int t = 1; !given_try(&self->partial, &source->stream, draw_of(self, b)); t++) {
      if (t == tries || job_stopped_by(source->work, t)) return b;
    }
  }
  return -1;
}

void scenario_complete(scenario *self, draw_state *source, int number) {
  select_block(self, number);
  given_complete(&self->partial, source, draw_of(self, number));
}
