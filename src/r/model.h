#ifndef MAXSIM_R_MODEL_H
#define MAXSIM_R_MODEL_H

#include <Rinternals.h>

#include "model/recipe.h"

/* Inputs with just the parameters: the numbers and functions in these lists. */
model_inputs unpack_inputs(job *work, SEXP numbers, SEXP functions);

/* From a setup: its family, parameters, n_sites and geometry. */
recipe unpack_recipe(job *work, SEXP setup, SEXP callbacks);

/* From the request's `setup` and `callbacks`. */
const model *unpack_model(job *work, SEXP request, model_use use);

#endif
