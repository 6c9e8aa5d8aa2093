/* The common part of the multivariate families: Z is the maximum over components c of
 * weight[c, i] times a max-stable vector of that component. The weights at each site sum to 1,
 * and are the chances that a function anchored there belongs to each component. */
#ifndef MAXSIM_MIXTURE_H
#define MAXSIM_MIXTURE_H

#include "model/model.h"

typedef struct mixture mixture;

/* Where one component's exponent function is wanted: at `count` >= 2 sites that it reaches. */
typedef struct {
  const mixture *law;
  int component, count;
  const int *sites;
  const double *inverse; /* times the weights, and scaled so that the largest is 1 */
} component_point;

/* A family embeds this as the first member of its own structure. */
struct mixture {
  model base;
  int components;
  const double *weight; /* components x sites */
  double *cumulative;   /* down each column */
  double (*component_exponent)(const component_point *at);
  int *site_scratch;
  double *inverse_scratch;
};

/* Reads the parameter "weights". */
void mixture_init(mixture *self, const model_inputs *inputs, model base,
                  double (*component_exponent)(const component_point *at));

static inline size_t mixture_cell(const mixture *self, int component, int site) {
  return (size_t)site * self->components + component;
}

int mixture_component(const mixture *self, rng *stream, int site);

/* In the original representation each component is as likely, and `components` times as large. */
static inline int mixture_any_component(const mixture *self, rng *stream) {
  return (int)(rng_uniform(stream) * self->components);
}

/* The mean of max_i X_i inverse_i for variables X_i of mean 1, as an integral over the level u.
 * `log_below` is the log chance that this maximum is at most exp(log_u). The integral ends at
 * log u = LAST_LOG_LEVEL, and `beyond` is the rest. */
#define LAST_LOG_LEVEL 300
double mean_maximum(const component_point *at,
                    double (*log_below)(const component_point *at, double log_u), double beyond);

/* Draws a function site by site, and gives up at the first that exceeds the ceiling. */
static inline bool draw_by_site(draw_state *source, const proposal *request, double level,
                                double (*value_at)(draw_state *source, const void *state, int site),
                                const void *state) {
  const int tested = request->ceiling ? request->visited : 0;
  for (int i = 0; i < source->law->n_sites; i++) {
    if (i == request->site) continue;
    source->values[i] = value_at(source, state, i);
    if (i < tested && source->values[i] > request->ceiling[i]) return false;
  }
  source->values[request->site] = level;
  return true;
}

#endif
