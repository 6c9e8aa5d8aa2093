#include <string.h>

#include "model/model.h"

#define DAMAGED "A maxsim object is damaged: a parameter is missing or altered. Create it again."

static named_input find(const model_inputs *inputs, const char *name) {
  for (int i = 0; i < inputs->n_named; i++) {
    if (strcmp(inputs->named[i].name, name) == 0) return inputs->named[i];
  }
  return (named_input){.name = name};
}

size_t parameter_length(const model_inputs *inputs, const char *name) {
  return find(inputs, name).length;
}

const double *parameter_vector(const model_inputs *inputs, const char *name, size_t length) {
  const named_input found = find(inputs, name);
  if (!found.numbers || found.length != length) job_fail(inputs->work, DAMAGED);
  for (size_t i = 0; i < length; i++) {
    if (isnan(found.numbers[i])) job_fail(inputs->work, DAMAGED);
  }
  return found.numbers;
}

double parameter(const model_inputs *inputs, const char *name) {
  return *parameter_vector(inputs, name, 1);
}

const double *parameter_within(const model_inputs *inputs, const char *name, size_t length,
                               double low, double high) {
  const double *numbers = parameter_vector(inputs, name, length);
  for (size_t i = 0; i < length; i++) {
    if (numbers[i] < low || numbers[i] > high) job_fail(inputs->work, DAMAGED);
  }
  return numbers;
}

const callback *parameter_function(const model_inputs *inputs, const char *name) {
  const callback *function = find(inputs, name).function;
  if (!function) job_fail(inputs->work, DAMAGED);
  return function;
}
