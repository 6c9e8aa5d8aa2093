/* Exact sampling of the offset y = v - m in the location mixture. Its density, phi(y) times the
 * intensity of magnitudes, may have two modes and a pole at m = 0.
 *
 * It is adaptive rejection on cells. Most cells have a straight line over the log density, made of
 * tangents to its concave terms and chords over its convex ones (Gorur and Teh 2011). A cell that
 * touches the pole, or holds the largest magnitudes, instead bounds phi by a constant and inverts
 * the magnitudes' own law. A rejection splits its cell.
 *
 * Envelopes are also prepared at evenly spaced values. As a function of m, the density at a value
 * between two of them is a geometric mean of theirs, and so lies below the arithmetic mean. */
#include "core/numeric.h"
#include "model/location_mixture.h"
#include "random/ziggurat.h"

#define MAX_CELLS 200
#define MAX_TRIES 100000

#define READY_CELLS 24
#define MAX_READY 96
#define READY_STEP 0.4

typedef struct {
  double low, high, log_mass;
  bool by_magnitude;
  piece line;
} cell;

static double log_time_at(const offset_law *given, double y) {
  return given->law->family->log_time(given->law, given->value - y);
}

/* With the constant that the cells' masses have, and one logarithm for both powers. */
static double log_density(const offset_law *given, double y) {
  const double m = given->value - y, beta = side_beta(given->law, m > 0 ? 1 : -1);
  const double log_size = log(max_double(fabs(m), 1e-300)), alpha = given->law->alpha;
  return log(alpha * beta) - 0.5 * y * y - copysign(alpha * exp(beta * log_size), m) +
         (beta - 1) * log_size;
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
    self.line = piece_new(low, high, low, log_density(given, low), tail_slope(given, low));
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

/* Returns the log of the whole mass; the cumulative masses are in units of the largest. */
static double accumulate(const cell *cells, int count, double *cumulative) {
  double most = -INFINITY, total = 0;
  for (int i = 0; i < count; i++) most = max_double(most, cells[i].log_mass);
  for (int i = 0; i < count; i++) cumulative[i] = total += exp(cells[i].log_mass - most);
  /* cppcheck-suppress invalidFunctionArg ; there is always a cell */
  return most + log(total);
}

static int choose_cell(const double *cumulative, int count, rng *stream) {
  return count_below(count - 1, cumulative, rng_uniform(stream) * cumulative[count - 1]);
}

/* Draws under the cell's bound, and returns the log of the chance of keeping the draw. */
static double draw_in_cell(const offset_law *given, const cell *self, double u, double *y) {
  const magnitude_law *law = given->law;
  if (!self->by_magnitude) {
    *y = piece_quantile(&self->line, u);
    return log_density(given, *y) - piece_log_height(&self->line, *y);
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

typedef struct {
  int count;
  cell cells[READY_CELLS];
  double cumulative[READY_CELLS], log_mass;
} envelope;

typedef struct {
  int count;
  double low;
  envelope at[];
} envelope_list;

/* Splits the cells that waste the most, as judged at two points of each. */
static void refine(const offset_law *given, envelope *self) {
  double waste[READY_CELLS], y;
  self->count = first_cells(given, self->cells);
  for (int judged = 0, worst = -1, before = 0; before < self->count && self->count < READY_CELLS;) {
    for (int i = 0; i < self->count; i++) {
      if (i < judged && i != worst) continue;
      const double kept = exp(draw_in_cell(given, &self->cells[i], 0.2, &y)) +
                          exp(draw_in_cell(given, &self->cells[i], 0.8, &y));
      waste[i] = self->cells[i].log_mass + log(max_double(2 - kept, 1e-9));
    }
    judged = before = self->count;
    worst = 0;
    for (int i = 1; i < self->count; i++) worst = waste[i] > waste[worst] ? i : worst;
    self->count = split_cell(given, self->cells, self->count, worst);
  }
  self->log_mass = accumulate(self->cells, self->count, self->cumulative);
}

void location_offset_prepare(job *work, magnitude_law *law, double low, double high) {
  if (!(low < high && fabs(low) < 1e3)) return;
  const int count = 2 + (int)min_double((high - low) / READY_STEP, MAX_READY - 2);
  envelope_list *list = job_alloc(work, 1, sizeof(envelope_list) + count * sizeof(envelope));
  list->count = count;
  list->low = low;
  for (int k = 0; k < count; k++) refine(&(offset_law){law, low + k * READY_STEP}, &list->at[k]);
  law->envelopes = list;
}

/* One try between two prepared envelopes; NaN for a rejection. */
static double try_prepared(const offset_law *given, int below, double share, rng *stream) {
  const envelope_list *list = given->law->envelopes;
  const int k = below + (rng_uniform(stream) < share);
  const offset_law near = {given->law, list->low + k * READY_STEP};
  const envelope *own = &list->at[k];
  double y;
  const cell *chosen = &own->cells[choose_cell(own->cumulative, own->count, stream)];
  const double room =
      draw_in_cell(&near, chosen, rng_uniform(stream), &y) + rng_exponential(stream);
  const double lower = y - (k - below) * READY_STEP;
  const double log_ratio = list->at[below].log_mass - list->at[below + 1].log_mass -
                           READY_STEP * (lower + 0.5 * READY_STEP);
  /* Hoeffding's lemma bounds the gap between the two means, which saves computing it. */
  const bool kept = room > log_ratio * log_ratio / 8 ||
                    room > log1p(share * expm1(log_ratio)) - share * log_ratio;
  return kept ? y + (given->value - near.value) : NAN;
}

static double draw_adaptively(const offset_law *given, rng *stream) {
  cell cells[MAX_CELLS];
  int count = first_cells(given, cells);
  for (int tries = 0; tries < MAX_TRIES; tries++) {
    double cumulative[MAX_CELLS], y;
    accumulate(cells, count, cumulative);
    const int index = choose_cell(cumulative, count, stream);
    const double log_chance = draw_in_cell(given, &cells[index], rng_uniform(stream), &y);
    if (log_chance > -rng_exponential(stream)) return y;
    count = split_cell(given, cells, count, index);
  }
  return NAN;
}

double location_offset_draw(const offset_law *given, rng *stream) {
  const envelope_list *list = given->law->envelopes;
  const double place = list ? (given->value - list->low) / READY_STEP : -1;
  for (int tries = 0; tries < 4 && place >= 0 && place < list->count - 1; tries++) {
    const double y = try_prepared(given, (int)place, place - (int)place, stream);
    if (!isnan(y)) return y;
  }
  return draw_adaptively(given, stream);
}
