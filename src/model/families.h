/* The catalogue of model families. */
#ifndef MAXSIM_FAMILIES_H
#define MAXSIM_FAMILIES_H

#include "model/model.h"

model_constructor brown_resnick_new, geometric_gaussian_new, extremal_t_new, skew_t_new;
model_constructor max_id_new, smith_new, moving_maxima_new;
model_constructor logistic_new, bilogistic_new, dirichlet_new, max_linear_new, custom_new;
model_constructor scaled_dirichlet_new, pairwise_beta_new, pairwise_exponential_new;
model_constructor weighted_dirichlet_new, weighted_exponential_new;

/* What a constructor needs beyond its parameters: a field, sites, or nothing. */
typedef enum { GAUSSIAN_FAMILY, STORM_FAMILY, MULTIVARIATE_FAMILY } family_kind;

typedef struct {
  const char *name;
  model_constructor *construct;
  family_kind kind;
} model_family;

/* NULL for an unknown name. */
const model_family *family_find(const char *name);

#endif
