#include "model/families.h"

#include <string.h>

static const model_family families[] = {
    {"brown_resnick", brown_resnick_new, GAUSSIAN_FAMILY},
    {"geometric_gaussian", geometric_gaussian_new, GAUSSIAN_FAMILY},
    {"extremal_t", extremal_t_new, GAUSSIAN_FAMILY},
    {"skew_t", skew_t_new, GAUSSIAN_FAMILY},
    {"max_id", max_id_new, GAUSSIAN_FAMILY},
    {"smith", smith_new, STORM_FAMILY},
    {"moving_maxima", moving_maxima_new, STORM_FAMILY},
    {"logistic", logistic_new, MULTIVARIATE_FAMILY},
    {"bilogistic", bilogistic_new, MULTIVARIATE_FAMILY},
    {"dirichlet", dirichlet_new, MULTIVARIATE_FAMILY},
    {"scaled_dirichlet", scaled_dirichlet_new, MULTIVARIATE_FAMILY},
    {"pairwise_beta", pairwise_beta_new, MULTIVARIATE_FAMILY},
    {"pairwise_exponential", pairwise_exponential_new, MULTIVARIATE_FAMILY},
    {"weighted_dirichlet", weighted_dirichlet_new, MULTIVARIATE_FAMILY},
    {"weighted_exponential", weighted_exponential_new, MULTIVARIATE_FAMILY},
    {"max_linear", max_linear_new, MULTIVARIATE_FAMILY},
    {"custom", custom_new, MULTIVARIATE_FAMILY},
};

const model_family *family_find(const char *name) {
  for (size_t i = 0; i < sizeof families / sizeof families[0]; i++) {
    if (strcmp(name, families[i].name) == 0) return &families[i];
  }
  return NULL;
}
