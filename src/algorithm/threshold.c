#include "algorithm/threshold.h"

#include "random/ziggurat.h"

typedef struct {
  algorithm base;
  stopping_rule rule;
} threshold_stopping;

bool stopping_applies(const stopping_rule *rule, job *work, const running_maximum *so_far,
                      double time) {
  const int64_t drawn = so_far->state->cost[COST_PROPOSALS];
  if (job_stopped_by(work, drawn) || (double)drawn >= rule->points) return true;
  if (isinf(rule->threshold)) return false;
  if (drawn > 1000000 && so_far->lowest < 1e-4) {
    job_refuse(work,
               "Threshold stopping does not end: after a million functions, some site is still "
               "near 0. Use another representation, or method_extremal().");
  }
  return rule->threshold < time * so_far->lowest;
}

double stopping_empty(const stopping_rule *rule) {
  return rule->functions->on_model_scale ? -INFINITY : 0;
}

void stopping_to_arrivals(const stopping_rule *rule, const model *law, double *values) {
  const model_scale *scale = rule->functions->on_model_scale ? &law->scale : &frechet_scale;
  scale->to_arrivals(law, 0, 1, law->n_sites, values);
}

static void fill(const algorithm *base, draw_state *source, replicate_group *group) {
  const stopping_rule *rule = &((const threshold_stopping *)base)->rule;
  const representation *functions = rule->functions;
  for (int r = 0; r < group->size; r++) {
    replicate *state = &group->member[r];
    running_maximum maximum = running_start(state, source->law->n_sites, stopping_empty(rule));
    const int64_t fields = source->fields;
    for (double time = rng_exponential(&source->stream) / functions->rate;
         !stopping_applies(rule, source->work, &maximum, time);
         time += rng_exponential(&source->stream) / functions->rate) {
      state->cost[COST_PROPOSALS]++;
      if (functions->draw(functions, source, time)) running_add(&maximum, source->values);
    }
    state->cost[COST_FIELDS] = source->fields - fields;
    running_finish(&maximum, group->indices);
    stopping_to_arrivals(rule, source->law, state->top);
    group_set_arrivals(group, r, maximum.n, state->top);
  }
}

const algorithm *threshold_new(job *work, stopping_rule rule) {
  threshold_stopping *self = JOB_NEW(work, 1, threshold_stopping);
  *self = (threshold_stopping){{fill, GROUP, NULL}, rule};
  return &self->base;
}
