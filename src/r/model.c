#include "r/model.h"

#include "model/families.h"
#include "r/field.h"
#include "r/unpack.h"

typedef struct {
  parameters base;
  SEXP list;
} r_parameters;

static const double *get_parameter(const parameters *self, const char *name, size_t length) {
  return get_doubles(((const r_parameters *)self)->list, name, length);
}

const model *unpack_model(job *work, SEXP setup) {
  const model_family *family = family_find(get_string(setup, "family"));
  if (!family) abort_damaged("family");
  r_parameters *numbers = JOB_NEW(work, 1, r_parameters);
  *numbers = (r_parameters){{get_parameter}, entry(setup, "parameters")};
  model_inputs *inputs = JOB_NEW(work, 1, model_inputs);
  *inputs = (model_inputs){.work = work,
                           .parameters = &numbers->base,
                           .n_sites = get_int(setup, "n_sites", 1, INT_MAX),
                           .screen = get_flag(setup, "screen")};
  if (family->gaussian) {
    inputs->field = unpack_field(work, entry(setup, "geometry"));
    if (inputs->field->gamma->sites.n != inputs->n_sites) abort_damaged("n_sites");
  }
  return family->construct(inputs);
}
