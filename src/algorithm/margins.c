#include "algorithm/margins.h"

#include <math.h>

#include "core/numeric.h"

static double standard_gev(double arrival, double shape) {
  const double gumbel = -log(arrival);
  return fabs(shape) < 1e-100 ? gumbel : expm1(shape * gumbel) / shape;
}

void margins_apply(const margins *self, int first_row, int column, int count,
                   const double *arrivals, double *out) {
  switch (self->kind) {
  case MARGINS_FRECHET:
    SIMD
    for (int i = 0; i < count; i++) out[i] = 1 / arrivals[i];
    break;
  case MARGINS_NATIVE:
    for (int i = 0; i < count; i++) {
      const model *law = self->law;
      out[i] = law && law->native ? law->native(law, arrivals[i]) : 1 / arrivals[i];
    }
    break;
  case MARGINS_UNIFORM:
    for (int i = 0; i < count; i++) out[i] = exp(-arrivals[i]);
    break;
  case MARGINS_GEV:
    for (int i = 0; i < count; i++) {
      const size_t at = (size_t)column * self->rows + (self->rows > 1 ? first_row + i : 0);
      out[i] = self->loc[at] + self->scale[at] * standard_gev(arrivals[i], self->shape[at]);
    }
    break;
  }
}
