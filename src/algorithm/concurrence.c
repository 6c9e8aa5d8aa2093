/* With A(t) = V(1 / (1 - t), 1 / t), whose tangent at t is a (1 - t) + b t, the chance is 1 minus
 * the integral of a b / A^2. That has a closed form where A is linear, so A is replaced by a
 * polygon. As A is convex, its depth below the middle of a side shows all that the side has missed.
 */
#include "algorithm/concurrence.h"

#include "core/numeric.h"

#define TOLERANCE 1e-7
#define SHORTEST_SIDE 1e-8

typedef struct {
  const model *law;
  const int *pair;
} curve;

typedef struct {
  double t, value;
} corner;

static double along_side(corner from, corner to) {
  const double a = from.value * to.t - to.value * from.t;
  const double b = to.value * (1 - from.t) - from.value * (1 - to.t);
  return a * b / ((to.t - from.t) * from.value * to.value);
}

static double integral(const curve *self, corner from, corner to) {
  const double t = 0.5 * (from.t + to.t), width = to.t - from.t;
  const corner middle = {t, self->law->exponent(self->law, 2, self->pair, (double[]){1 - t, t})};
  const double depth = 0.5 * (from.value + to.value) - middle.value;
  if (width > SHORTEST_SIDE && depth * (width + 4 * t * (1 - t) * depth / width) > TOLERANCE)
    return integral(self, from, middle) + integral(self, middle, to);
  /* Halving the sides of a smooth curve leaves a quarter of the error. */
  return (4 * (along_side(from, middle) + along_side(middle, to)) - along_side(from, to)) / 3;
}

static double of_pair(const model *law, const int *pair) {
  if (pair[0] == pair[1]) return 1;
  if (!law->exponent || !is_max_stable(law)) return NAN;
  const double apart = integral(&(curve){law, pair}, (corner){0, 1}, (corner){1, 1});
  return isnan(apart) ? NAN : min_double(max_double(1 - apart, 0), 1);
}

void concurrence_exact(job *work, const model *law, size_t count, const int *site, double *chance) {
  job_begin_stage(work, "integrating", (int64_t)count);
  for (size_t p = 0; p < count; p++) {
    job_check(work);
    chance[p] = of_pair(law, site + 2 * p);
    job_advance(work, 1);
  }
}
