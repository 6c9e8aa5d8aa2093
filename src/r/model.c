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

static size_t get_length(const parameters *self, const char *name) {
  return Rf_xlength(entry(((const r_parameters *)self)->numbers, name));
}

static const callback *get_function(const parameters *base, const char *name) {
  const r_parameters *self = (const r_parameters *)base;
  return get_callback(self->work, self->functions, name);
}

model_inputs *unpack_inputs(job *work, SEXP numbers, SEXP functions) {
  r_parameters *given = JOB_NEW(work, 1, r_parameters);
  *given = (r_parameters){{get_parameter, get_length, get_function}, work, numbers, functions};
  model_inputs *inputs = JOB_NEW(work, 1, model_inputs);
  *inputs = (model_inputs){.work = work, .parameters = &given->base};
  return inputs;
}

static void unpack_gaussian(SEXP geometry, SEXP callbacks, model_use use, model_inputs *inputs) {
  variogram *gamma = unpack_variogram(inputs->work, geometry, callbacks);
  inputs->gamma = gamma;
  inputs->sites = &gamma->sites;
  inputs->stretched = has_entry(geometry, "stretched");
  if (inputs->stretched && (gamma->table || gamma->latent)) abort_damaged("stretched");
  if (use != FOR_FORMULAS && !inputs->stretched) {
    inputs->field = unpack_field(inputs->work, geometry, gamma);
  }
}

static void unpack_storm_sites(SEXP geometry, model_inputs *inputs) {
  site_set *sites = JOB_NEW(inputs->work, 1, site_set);
  *sites = unpack_sites(geometry);
  inputs->sites = sites;
  if (!sites->coordinates) abort_damaged("coordinates");
}

const model *unpack_model(job *work, SEXP request, model_use use) {
  SEXP setup = entry(request, "setup"), callbacks = entry(request, "callbacks");
  const model_family *family = family_find(get_string(setup, "family"));
  if (!family) abort_damaged("family");
  model_inputs *inputs = unpack_inputs(work, entry(setup, "parameters"), callbacks);
  inputs->n_sites = get_int(setup, "n_sites", 1, INT_MAX / 2);
  inputs->any_order = use == FOR_ANY_ORDER;
  if (family->kind == GAUSSIAN_FAMILY)
    unpack_gaussian(entry(setup, "geometry"), callbacks, use, inputs);
  if (family->kind == STORM_FAMILY) unpack_storm_sites(entry(setup, "geometry"), inputs);
  if (inputs->sites && inputs->sites->n != inputs->n_sites) abort_damaged("n_sites");
  return family->construct(inputs);
}
