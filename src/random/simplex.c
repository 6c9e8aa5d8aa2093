#include "random/simplex.h"

#include "core/numeric.h"
#include "random/gamma.h"
#include "random/ziggurat.h"

two_shares rng_beta(rng *stream, double first_shape, double second_shape) {
  if (second_shape == 0) return (two_shares){1, 0};
  if (first_shape == 1) {
    const double x = -expm1(-rng_exponential(stream) / second_shape);
    return (two_shares){x, 1 - x};
  }
  const gamma_law first = gamma_with_shape(first_shape), second = gamma_with_shape(second_shape);
  if (max_double(first_shape, second_shape) >= 1) {
    const double x = rng_gamma(stream, &first), y = rng_gamma(stream, &second);
    return (two_shares){x / (x + y), y / (x + y)};
  }
  /* Both variables may underflow. */
  const double log_x = rng_log_gamma(stream, &first);
  const double odds = exp(log_x - rng_log_gamma(stream, &second));
  return (two_shares){1 / (1 + 1 / odds), 1 / (1 + odds)};
}

/* The first share s has a density in proportion to s^(shape - 1) exp(-rate s). */
static two_shares truncated_gamma(rng *stream, double shape, double rate) {
  if (rate > shape) {
    const gamma_law law = gamma_with_shape(shape);
    double s = 1;
    while (s >= 1) s = rng_gamma(stream, &law) / rate;
    return (two_shares){s, 1 - s};
  }
  /* The log density of t = 1 - s is concave, and lies below its tangent at a typical t. */
  const double typical = 1 / (max_double(shape - 1 - rate, 0) + sqrt(shape) + 1);
  const double decay = (shape - 1) / (1 - typical) - rate, mass = expm1(-decay);
  double t, off;
  do {
    t = rng_uniform(stream);
    if (decay != 0) t = min_double(-log1p(t * mass) / decay, 1);
    off = (typical - t) / (1 - typical);
  } while ((shape - 1) * (off - log1p(off)) > rng_exponential(stream));
  return (two_shares){1 - t, t};
}

static int any_of(rng *stream, int count) {
  return (int)(rng_uniform(stream) * count);
}

/* Given their minimum, the exponential law is uniform: one coordinate is at the minimum, and the
 * others share what is left above it. */
stick stick_new(rng *stream, simplex_law law) {
  if (law.kind == SIMPLEX_DIRICHLET || law.size < 2) return (stick){0, 1, law.beta, law.size, -1};
  const two_shares above = truncated_gamma(stream, law.size - 1, law.beta / law.size);
  return (stick){above.second / law.size, above.first, 1, law.size - 1, any_of(stream, law.size)};
}

static double break_off(rng *stream, stick *self, double own_shape) {
  const double left = self->left;
  self->parts--;
  const two_shares pieces = rng_beta(stream, own_shape, self->parts * self->shape);
  self->left = left * pieces.second;
  return self->floor + left * pieces.first;
}

double stick_next(rng *stream, stick *self) {
  return self->until_lowest-- == 0 ? self->floor : break_off(stream, self, self->shape);
}

/* The weight is the floor, which changes nothing, plus the coordinate's own part. */
stick stick_weighted(rng *stream, simplex_law law, double *first) {
  stick self = stick_new(stream, law);
  if (self.floor > 0 && rng_uniform(stream) > self.left) {
    *first = stick_next(stream, &self);
    return self;
  }
  if (self.until_lowest >= 0) self.until_lowest = any_of(stream, law.size - 1);
  *first = break_off(stream, &self, self.shape + 1);
  return self;
}
