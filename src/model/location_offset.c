/* Exact sampling of the offset y = v - m in the location mixture. Its density, phi(y) times the
 * intensity of magnitudes, may have two modes and a pole at m = 0.
 *
 * It is adaptive rejection on cells. Most cells have a straight line over the log density, made of
 * tangents to its concave terms and chords over its convex ones (Gorur and Teh 2011). A cell that
 * touches the pole, or holds the largest magnitudes, instead bounds phi by a constant and inverts
 * the magnitudes' own law. A rejection splits its cell. */
#include "core/numeric.h"
#include "model/location_mixture.h"
#include "random/ziggurat.h"

#define MAX_CELLS 200
#define MAX_TRIES 100000

typedef struct {
  double low, high, log_mass;
  bool by_magnitude;
  piece line;
} cell;

static double log_time_at(const offset_law *given, double y) {
  return given->law->family->log_time(given->law, given->value - y);
}

static double log_normal_bound(const cell *self) {
  const double nearest = min_double(max_double(self->low, 0), self->high);
  return -0.5 * nearest * nearest;
}

/* A term of the log density, as a line through the middle of a cell. */
typedef struct {
  double value, slope;
} line;

static line chord(double at_low, double at_high, double width) {
  return (line){0.5 * (at_low + at_high), (at_high - at_low) / width};
}

static piece bound_between(const offset_law *given, double low, double high) {
  const double v = given->value, middle = 0.5 * (low + high), m = v - middle, width = high - low;
  const int side = m > 0 ? 1 : -1;
  const double beta = side_beta(given->law, side), time = log_time_at(given, middle);
  const line tail = side_is_convex(given->law, side)
                        ? chord(log_time_at(given, low), log_time_at(given, high), width)
                        : (line){time, -beta * time / m};
  const line size = beta < 1 ? chord(log(fabs(v - low)), log(fabs(v - high)), width)
                             : (line){log(fabs(m)), -1 / m};
  return piece_new(low, high, middle,
                   log(given->law->alpha * beta) - 0.5 * middle * middle + tail.value +
                       (beta - 1) * size.value,
                   -middle + tail.slope + (beta - 1) * size.slope);
}

/* Beyond the bend, the slope of the log density is at most this from y on. */
static double tail_slope(const offset_law *given, double y) {
  const double size = y - given->value, beta = given->law->beta2;
  return -y + given->law->alpha * beta * pow(size, beta - 1) + max_double(beta - 1, 0) / size;
}

static cell make_cell(const offset_law *given, double low, double high) {
  cell self = {.low = low, .high = high};
  self.by_magnitude = isinf(low) || low == given->value || high == given->value;
  if (isinf(high)) {
    const double value = given->law->family->density(low, given).value + log(given->law->alpha);
    self.line = piece_new(low, high, low, value, tail_slope(given, low));
  } else if (!self.by_magnitude) {
    self.line = bound_between(given, low, high);
    self.by_magnitude = !isfinite(self.line.height);
  }
  if (self.by_magnitude) {
    const double least = log_time_at(given, low), most = log_time_at(given, high);
    self.log_mass =
        least < most ? log_normal_bound(&self) + most + log_one_minus_exp(least - most) : -INFINITY;
  } else {
    self.log_mass = self.line.height + log(piece_area(&self.line, self.line.height));
  }
  return self;
}

static int first_cells(const offset_law *given, cell *cells) {
  static const double marks[] = {-64, -4, -1.5, 0, 1.5, 4, 64};
  const double v = given->value, bend = max_double(concave_beyond(given->law, -1), 1);
  double low = -INFINITY;
  int count = 0;
  for (int i = 0; i <= 7; i++) {
    const double mark = i < 7 ? marks[i] : INFINITY;
    if (low < v && v < mark) {
      cells[count++] = make_cell(given, low, v);
      low = v;
    }
    /* The outer marks only matter when the pole is far away. */
    if (i == 7 || (fabs(mark) == 64 && fabs(v) < 64 && mark != v)) continue;
    cells[count++] = make_cell(given, low, mark);
    low = mark;
  }
  double end = low + 2;
  while (!(end - v >= bend && tail_slope(given, end) < -1) && end < 1e300) end *= 2;
  cells[count++] = make_cell(given, low, end);
  cells[count++] = make_cell(given, end, INFINITY);
  return count;
}

static int choose_cell(const cell *cells, int count, rng *stream) {
  double cumulative[MAX_CELLS], most = -INFINITY, total = 0;
  for (int i = 0; i < count; i++) most = max_double(most, cells[i].log_mass);
  for (int i = 0; i < count; i++) cumulative[i] = total += exp(cells[i].log_mass - most);
  return count_below(count - 1, cumulative, rng_uniform(stream) * total);
}

/* Draws under the cell's bound, and returns the log of the chance of keeping the draw. */
static double draw_in_cell(const offset_law *given, const cell *self, rng *stream, double *y) {
  const magnitude_law *law = given->law;
  const double u = rng_uniform(stream);
  if (!self->by_magnitude) {
    *y = piece_quantile(&self->line, u);
    return law->family->density(*y, given).value + log(law->alpha) -
           piece_log_height(&self->line, *y);
  }
  const double least = log_time_at(given, self->low), most = log_time_at(given, self->high);
  const double m = law->family->from_log_time(law, most + log1p(u * expm1(least - most)));
  *y = min_double(max_double(given->value - m, self->low), self->high);
  return -0.5 * *y * *y - log_normal_bound(self);
}

static int split_cell(const offset_law *given, cell *cells, int count, int index) {
  const double low = cells[index].low, high = cells[index].high;
  const double cut = isinf(low) ? 2 * high : isinf(high) ? 2 * low : 0.5 * (low + high);
  if (count == MAX_CELLS || !(low < cut && cut < high)) return count;
  cells[index] = make_cell(given, low, cut);
  cells[count] = make_cell(given, cut, high);
  return count + 1;
}

double location_offset_draw(const offset_law *given, rng *stream) {
  cell cells[MAX_CELLS];
  int count = first_cells(given, cells);
  for (int tries = 0; tries < MAX_TRIES; tries++) {
    const int index = choose_cell(cells, count, stream);
    double y;
    if (draw_in_cell(given, &cells[index], stream, &y) > -rng_exponential(stream)) return y;
    count = split_cell(given, cells, count, index);
  }
  return NAN;
}
