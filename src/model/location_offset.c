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
  double most, share; /* by magnitude: the log time at `high`, and the part of it in the cell */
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
    const double least = log_time_at(given, low), most = self.most = log_time_at(given, high);
    self.share = -expm1(least - most);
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

/* A draw under the cell's bound. */
static double cell_quantile(const offset_law *given, const cell *self, double u) {
  const magnitude_law *law = given->law;
  if (!self->by_magnitude) return piece_quantile(&self->line, u);
  const double m = law->family->from_log_time(law, self->most + log1p(-u * self->share));
  return min_double(max_double(given->value - m, self->low), self->high);
}

/* How far the log density lies below the bound. */
static double gap_at(const offset_law *given, const cell *self, double y) {
  return self->by_magnitude ? 0.5 * y * y + log_normal_bound(self)
                            : piece_log_height(&self->line, y) - log_density(given, y);
}

/* The gap under the tangents is convex and zero in the middle. That under the chords is concave and
 * zero at the ends, so nowhere more than twice what it is in the middle. */
static double widest_gap(const offset_law *given, const cell *self) {
  if (self->by_magnitude || isinf(self->high)) return INFINITY;
  return max_double(gap_at(given, self, self->low), gap_at(given, self, self->high)) +
         2 * gap_at(given, self, 0.5 * (self->low + self->high));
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
  double cumulative[READY_CELLS], widest[READY_CELLS], log_mass;
} envelope;

typedef struct {
  int count;
  double low;
  envelope at[];
} envelope_list;

/* Splits the cells that waste the most, as judged at two points of each. */
static void refine(const offset_law *given, envelope *self) {
  double waste[READY_CELLS];
  self->count = first_cells(given, self->cells);
  for (int judged = 0, worst = -1, before = 0; before < self->count && self->count < READY_CELLS;) {
    for (int i = 0; i < self->count; i++) {
      if (i < judged && i != worst) continue;
      const cell *own = &self->cells[i];
      const double kept = exp(-gap_at(given, own, cell_quantile(given, own, 0.2))) +
                          exp(-gap_at(given, own, cell_quantile(given, own, 0.8)));
      waste[i] = own->log_mass + log(max_double(2 - kept, 1e-9));
    }
    judged = before = self->count;
    worst = 0;
    for (int i = 1; i < self->count; i++) worst = waste[i] > waste[worst] ? i : worst;
    self->count = split_cell(given, self->cells, self->count, worst);
  }
  self->log_mass = accumulate(self->cells, self->count, self->cumulative);
  for (int i = 0; i < self->count; i++) self->widest[i] = widest_gap(given, &self->cells[i]);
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
  const int index = choose_cell(own->cumulative, own->count, stream);
  const double y = cell_quantile(&near, &own->cells[index], rng_uniform(stream));
  const double room = rng_exponential(stream);
  const double lower = y - (k - below) * READY_STEP;
  const double log_ratio = list->at[below].log_mass - list->at[below + 1].log_mass -
                           READY_STEP * (lower + 0.5 * READY_STEP);
  /* Hoeffding's lemma bounds the gap between the two means, which mostly saves computing it. */
  const bool kept = room - own->widest[index] > log_ratio * log_ratio / 8 ||
                    room - gap_at(&near, &own->cells[index], y) >
                        log1p(share * expm1(log_ratio)) - share * log_ratio;
  return kept ? y + (given->value - near.value) : NAN;
}

static double draw_adaptively(const offset_law *given, rng *stream) {
  cell cells[MAX_CELLS];
  int count = first_cells(given, cells);
  for (int tries = 0; tries < MAX_TRIES; tries++) {
    double cumulative[MAX_CELLS];
    accumulate(cells, count, cumulative);
    const int index = choose_cell(cumulative, count, stream);
    const double y = cell_quantile(given, &cells[index], rng_uniform(stream));
    if (gap_at(given, &cells[index], y) < rng_exponential(stream)) return y;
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
