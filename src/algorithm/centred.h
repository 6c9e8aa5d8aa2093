/* Brown-Resnick functions from the field W - sum_j weight_j W_j, for weights that sum to 1. Any
 * such weights give the same process; those of least maximal variance give the tamest functions:
 * Oesting and Strokorb (2018), Adv. Appl. Probab. 50, 1155-1175. */
#ifndef MAXSIM_CENTRED_H
#define MAXSIM_CENTRED_H

#include "algorithm/representation.h"
#include "gaussian/variogram.h"

typedef struct {
  representation base;
  const variogram *gamma;
  const double *weight;
  double *pull;  /* gamma times the weights */
  double spread; /* the weights times `pull` */
  const double *to_first;
} centred_functions;

/* The weights on the simplex that maximise weight' gamma weight, and so minimise the largest
 * variance. They are found to about six digits, up to some 3,000 sites. */
void minimal_variance_weights(job *work, const variogram *gamma, double *weight);

const centred_functions *centred_new(job *work, const variogram *gamma, const double *weight);

static inline double centred_variance(const centred_functions *self, int site) {
  return max_double(2 * self->pull[site] - self->spread, 0);
}

/* The logarithm of a spectral function, into the state's `values`. */
void centred_draw_log(const centred_functions *self, draw_state *source);

#endif
