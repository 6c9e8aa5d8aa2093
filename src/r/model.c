#include "r/model.h"

#include "model/families.h"
#include "r/callback.h"
#include "r/field.h"
#include "r/sites.h"
#include "r/unpack.h"

typedef struct {
  parameters base;
  job *work;
  SEXP numbers, functions;
} r_parameters;

static const double *get_parameter(const parameters *self, const char *name, size_t length) {
  return get_doubles(((const r_parameters *)self)->numbers, name, length);
}

static size_t parameter_length(const parameters *self, const char *name) {
  return Rf_xlength(entry(((const r_parameters *)self)->numbers, name));
}

static const callback *get_function(const parameters *base, const char *name) {
  const r_parameters *self = (const r_parameters *)base;
  return get_callback(self->work, self->functions, name);
}

static void unpack_geometry(SEXP geometry, family_kind kind, model_use use, model_inputs *inputs) {
  if (kind == GAUSSIAN_FAMILY) {
    variogram *gamma = unpack_variogram(inputs->work, geometry);
    inputs->gamma = gamma;
    inputs->sites = &gamma->sites;
    if (use != FOR_FORMULAS) inputs->field = unpack_field(inputs->work, geometry, gamma);
  } else {
    site_set *sites = JOB_NEW(inputs->work, 1, site_set);
    *sites = unpack_sites(geometry);
    inputs->sites = sites;
    if (!sites->coordinates) abort_damaged("coordinates");
  }
  if (inputs->sites->n != inputs->n_sites) abort_damaged("n_sites");
}

const model *unpack_model(job *work, SEXP request, model_use use) {
  SEXP setup = entry(request, "setup");
  const model_family *family = family_find(get_string(setup, "family"));
  if (!family) abort_damaged("family");
  r_parameters *given = JOB_NEW(work, 1, r_parameters);
  *given = (r_parameters){{get_parameter, parameter_length, get_function},
                          work,
                          entry(setup, "parameters"),
                          entry(request, "callbacks")};
  model_inputs *inputs = JOB_NEW(work, 1, model_inputs);
  *inputs = (model_inputs){.work = work,
                           .parameters = &given->base,
                           .n_sites = get_int(setup, "n_sites", 1, INT_MAX / 2),
                           .any_order = use == FOR_ANY_ORDER};
  if (family->kind != MULTIVARIATE_FAMILY) {
    unpack_geometry(entry(setup, "geometry"), family->kind, use, inputs);
  }
  return family->construct(inputs);
}
