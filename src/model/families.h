/* The catalogue of model families. */
#ifndef MAXSIM_FAMILIES_H
#define MAXSIM_FAMILIES_H

#include "model/model.h"

model_constructor brown_resnick_new, geometric_gaussian_new, extremal_t_new;

typedef struct {
  const char *name;
  model_constructor *construct;
  bool gaussian;
} model_family;

/* NULL for an unknown name. */
const model_family *family_find(const char *name);

#endif
