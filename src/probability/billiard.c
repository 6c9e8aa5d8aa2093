#include "probability/billiard.h"

#include "kernel/kernels.h"
#include "random/ziggurat.h"

/* A path with more bounces is given up. Its reverse has as many, so the law is kept. */
#define MAX_BOUNCES 500

/* W at the anchor, as a deviation from its mode. All is 0 for exp(W). */
typedef struct {
  double mode, variance;
  double position, velocity;
  double low, high;
} scale_motion;

/* Times are tangents of half the angle, which makes a path rational in them. */
typedef struct {
  double time;
  int wall; /* a variable, or one of these */
} bounce;
enum { NO_WALL = -1, SCALE_WALL = -2 };

billiard billiard_new(job *work, int sites) {
  const size_t n = sites + 1;
  return (billiard){JOB_NEW(work, n, double), JOB_NEW(work, n, double), JOB_NEW(work, n, double),
                    JOB_NEW(work, n, double), JOB_NEW(work, n, double)};
}

/* The root of exp(t) - 1 - t = depth that is nearest to a start beyond it. */
static double slice_end(double t, double depth) {
  for (int i = 0; i < 50; i++) {
    const double step = (expm1(t) - t - depth) / expm1(t);
    if (!(fabs(step) > 1e-14 * fabs(t))) break;
    t -= step;
  }
  return t;
}

/* With x = w / mode, the chi density is a normal one about the mode times (x exp(-x))^power. */
static scale_motion start_scale(const sketch *given, rng *stream, double w) {
  const double power = sketch_df(given) - 1, variance = 1 / (1 + given->form);
  const double mode = sqrt(power * variance), t = log(w / mode);
  const double depth = expm1(t) - t + rng_exponential(stream) / power, root = sqrt(2 * depth);
  return (scale_motion){mode,
                        variance,
                        w - mode,
                        sqrt(variance) * rng_normal(stream),
                        mode * expm1(slice_end(-depth - root, depth)),
                        mode * expm1(slice_end(log1p(depth + root), depth))};
}

/* Keeps the earlier of `next` and the time at which this coordinate rises to its wall. */
static inline void meet(double position, double velocity, double room, int wall, bounce *next) {
  const double slack = max_double(room - position, 0), curve = room + position;
  if (slack > next->time * (2 * fabs(velocity) + max_double(-curve, 0) * next->time)) return;
  const double square = velocity * velocity - curve * slack;
  if (!(square > 0) || (velocity <= 0 && curve >= 0)) return;
  const double time =
      velocity > 0 ? slack / (velocity + sqrt(square)) : (velocity - sqrt(square)) / curve;
  if (time < next->time) *next = (bounce){time, wall};
}

static bounce next_bounce(const billiard *self, int n, const scale_motion *scale, double left) {
  bounce next = {left, NO_WALL};
  if (scale->variance > 0) {
    meet(scale->position, scale->velocity, scale->high, SCALE_WALL, &next);
    meet(-scale->position, -scale->velocity, -scale->low, SCALE_WALL, &next);
  }
  for (int i = 0; i < n; i++) {
    meet(self->position[i] - self->slope[i] * scale->position,
         self->velocity[i] - self->slope[i] * scale->velocity, self->room[i], i, &next);
  }
  return next;
}

static void advance(billiard *self, int n, scale_motion *scale, double time) {
  const double sine = 2 * time / (1 + time * time), cosine = 1 - time * sine;
  double *restrict position = self->position, *restrict velocity = self->velocity;
  SIMD
  for (int i = 0; i < n; i++) {
    const double before = position[i];
    position[i] = cosine * before + sine * velocity[i];
    velocity[i] = cosine * velocity[i] - sine * before;
  }
  const double before = scale->position;
  scale->position = cosine * before + sine * scale->velocity;
  scale->velocity = cosine * scale->velocity - sine * before;
}

static void reflect(billiard *self, const sketch *given, scale_motion *scale, int wall) {
  if (wall == SCALE_WALL) {
    scale->velocity = -scale->velocity;
    return;
  }
  const double slope = self->slope[wall];
  sketch_covariances(given, wall, self->covariances);
  const double push = 2 * (self->velocity[wall] - slope * scale->velocity) /
                      (self->covariances[wall] + scale->variance * slope * slope);
  kernels->add_scaled(given->net->size, -push, self->covariances, self->velocity);
  scale->velocity += push * scale->variance * slope;
}

static void start_values(billiard *self, const sketch *given, const event *from, double mode) {
  const network *net = given->net;
  const bool scaled = net->law->df > 0;
  const double w = scaled ? from->value[given->anchor] : 1;
  for (int i = 0; i < net->size; i++) {
    const double gap = given->bound[i] - given->mean[i];
    self->position[i] = given->open[i] * (from->value[i] - w * given->mean[i]);
    self->slope[i] = scaled ? gap : 0;
    self->room[i] = given->open[i] == 0 ? INFINITY : scaled ? mode * gap : gap;
  }
  if (net->size > net->count) self->room[net->count] += net->law->threshold;
}

void billiard_move(billiard *self, sketch *given, rng *stream, event *moved) {
  const int n = given->net->size;
  scale_motion scale = {0};
  if (given->net->law->df > 0) scale = start_scale(given, stream, moved->value[given->anchor]);
  start_values(self, given, moved, scale.mode);
  sketch_draw_deviations(given, stream, self->velocity);
  /* Up to a quarter turn. The short paths get through where the walls are close. */
  const double u = rng_uniform(stream);
  double left = min_double(1, 16 * u * u);
  for (int bounces = 0; bounces < MAX_BOUNCES; bounces++) {
    const bounce next = next_bounce(self, n, &scale, left);
    advance(self, n, &scale, next.time);
    if (next.wall == NO_WALL) {
      const double w = scale.mode + scale.position;
      if (!isfinite(w + dot(n, self->position, given->open)) || (scale.mode > 0 && w <= 0)) return;
      sketch_scale(given, w);
      sketch_write(given, self->position, moved);
      return;
    }
    reflect(self, given, &scale, next.wall);
    left = (left - next.time) / (1 + left * next.time);
  }
}
