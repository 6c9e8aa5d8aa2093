#ifndef MAXSIM_R_MODEL_H
#define MAXSIM_R_MODEL_H

#include <Rinternals.h>

#include "model/model.h"

/* What a model is needed for; each use includes those before it. */
typedef enum { FOR_FORMULAS, FOR_DRAWS, FOR_ANY_ORDER } model_use;

/* Inputs with just the parameters: the numbers and functions in these lists. */
model_inputs *unpack_inputs(job *work, SEXP numbers, SEXP functions);

/* From the request's `setup` (family, parameters, n_sites, geometry) and `callbacks`. */
const model *unpack_model(job *work, SEXP request, model_use use);

#endif
