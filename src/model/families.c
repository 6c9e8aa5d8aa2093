#include "model/families.h"

#include <string.h>

static const model_family families[] = {
    {"brown_resnick", brown_resnick_new, true},
    {"geometric_gaussian", geometric_gaussian_new, true},
    {"extremal_t", extremal_t_new, true},
};

const model_family *family_find(const char *name) {
  for (size_t i = 0; i < sizeof families / sizeof families[0]; i++) {
    if (strcmp(name, families[i].name) == 0) return &families[i];
  }
  return NULL;
}
