#include "core/quadrature.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "core/numeric.h"

/* Nested Clenshaw-Curtis rules. They include the end points, so no step hides next to one. */
#define ORDER 16
#define NEGLIGIBLE 36
#define MAX_SPLITS 400

static double node[ORDER + 1], fine_weight[ORDER + 1], coarse_weight[ORDER + 1];
static even_rule even;

static double clenshaw_curtis(int order, int k) {
  const double angle = k * acos(-1.0) / order;
  double total = 1;
  for (int j = 1; 2 * j <= order; j++) {
    total -= (2 * j == order ? 1 : 2) * cos(2 * j * angle) / (4 * j * j - 1);
  }
  return (k == 0 || k == order ? 0.5 : 1) * total / order;
}

void quadrature_setup(void) {
  for (int k = 0; k <= ORDER; k++) {
    node[k] = 0.5 * (1 - cos(k * acos(-1.0) / ORDER));
    fine_weight[k] = clenshaw_curtis(ORDER, k);
    coarse_weight[k] = k % 2 ? 0 : clenshaw_curtis(ORDER / 2, k / 2);
  }
  const int middle = EVEN_RULE_POINTS - 1;
  for (int k = 0; k <= middle; k++) {
    even.node[k] = cos(k * acos(0.0) / middle);
    even.weight[k] = (k < middle ? 2 : 1) * clenshaw_curtis(2 * middle, k);
  }
}

const even_rule *quadrature_even_rule(void) {
  return &even;
}

typedef struct {
  integrand f;
  double reference, tolerance;
  int splits; /* bounded, since noise in the function would otherwise be chased for ever */
} piece_task;

static double integrate_piece(piece_task *task, double a, double b) {
  double fine = 0, coarse = 0;
  for (int k = 0; k <= ORDER; k++) {
    const double x = k == ORDER ? b : a + (b - a) * node[k];
    const double value = exp(task->f.log_value(x, task->f.data) - task->reference);
    fine += fine_weight[k] * value;
    coarse += coarse_weight[k] * value;
  }
  const double width = fabs(b - a), middle = 0.5 * (a + b);
  if (!(width * fabs(fine - coarse) > task->tolerance) || task->splits++ > MAX_SPLITS) {
    return width * fine;
  }
  const double first = integrate_piece(task, a, middle);
  return first + integrate_piece(task, middle, b);
}

static double toward(double from, double to, double distance) {
  return distance >= fabs(to - from) ? to : from + copysign(distance, to - from);
}

double log_integral_from(integrand f, double from, double to, double step) {
  const double start = f.log_value(from, f.data);
  if (from == to || start == -INFINITY) return -INFINITY;
  double width = min_double(step, fabs(to - from));
  for (int i = 0; i < 60 && f.log_value(toward(from, to, width), f.data) < start - 4; i++) {
    width /= 4;
  }
  double total = -INFINITY, near = from, near_value = start;
  for (; near != to && width < DBL_MAX; width *= 2) {
    const double far = toward(from, to, width), far_value = f.log_value(far, f.data);
    const double top = max_double(near_value, far_value), log_width = log(fabs(far - near));
    const bool counts = top + log_width > total - NEGLIGIBLE;
    if (counts) {
      const double scale = exp(min_double(max_double(total - top, log_width - 4), 700));
      piece_task task = {f, top, (1e-10 + 8 * DBL_EPSILON * fabs(top)) * scale, 0};
      total = log_add(total, top + log(integrate_piece(&task, near, far)));
    }
    if (!counts && far != near && isinf(to)) break;
    near = far;
    near_value = far_value;
  }
  return total;
}

typedef struct {
  double x, y;
} point;

static point point_at(integrand f, double x) {
  return (point){x, f.log_value(x, f.data)};
}

/* Walks from `best` towards `limit` while the function rises; returns the first lower point. */
static point climb(integrand f, point *best, point *behind, double limit, double step) {
  for (; best->x != limit && step < DBL_MAX; step *= 2) {
    const point next = point_at(f, toward(best->x, limit, step));
    if (next.x == best->x) continue;
    if (!(next.y > best->y)) return next;
    *behind = *best;
    *best = next;
  }
  return *best;
}

double find_peak(integrand f, double low, double high, double guess, double step) {
  point best = point_at(f, guess), left = best;
  point right = climb(f, &best, &left, high, step);
  if (best.x == guess) left = climb(f, &best, &right, low, step);
  for (int i = 0; i < 120 && best.y - min_double(left.y, right.y) > 0.01; i++) {
    const bool rightwards = right.x - best.x > best.x - left.x;
    point *ahead = rightwards ? &right : &left, *behind = rightwards ? &left : &right;
    const point next = point_at(f, best.x + 0.382 * (ahead->x - best.x));
    if (next.y > best.y) {
      *behind = best;
      best = next;
    } else {
      *ahead = next;
    }
  }
  return best.x;
}

double log_integral(integrand f, double low, double high, double guess, double step) {
  const double peak = find_peak(f, low, high, guess, step);
  return log_add(log_integral_from(f, peak, low, step), log_integral_from(f, peak, high, step));
}
