/* Pair densities of the Brown-Resnick and extremal-t models: Huesler and Reiss (1989), Statist.
 * Probab. Lett. 7, 283-286; Opitz (2013), J. Multivariate Anal. 122, 409-413.
 *
 * With l1 and l2 the log values, A = -dV/dl1, B = -dV/dl2 and C = dA/dl2. Max-stability makes
 * V = A + B, and gives every other derivative in l1 and l2 from that of C in l2 - l1. */
#include "core/special.h"
#include "model/pair_density.h"
#include "probability/mills.h"

typedef struct {
  pair_density base;
  const double *inverse; /* 1 / z for each cell */
  const double *root;    /* z^(1 / df) */
  double df, constant;
  mills_table mills;
} max_stable_pairs;

typedef struct {
  double a, b, c;
  double a_by_gamma, b_by_gamma, log_c_by_gamma;
  double log_c_by_lead; /* in l2 - l1, at a fixed l1 */
} partials;

static inline pair_term from_partials(partials v, pair_ways ways, double log_product) {
  const double joint = ways.one * v.c, a = ways.two * v.a, b = ways.two * v.b;
  const double sum = joint + a * v.b;
  if (!is_safe_density(sum)) return (pair_term){.value = NAN};
  const double share = 1 / sum,
               second = (joint * v.log_c_by_lead + v.c * (b - a) - a * v.b) * share;
  return (pair_term){log(sum) - v.a - v.b - log_product,
                     (joint * v.log_c_by_gamma + v.a_by_gamma * b + a * v.b_by_gamma) * share -
                         v.a_by_gamma - v.b_by_gamma,
                     {-second - 2 + joint * share + v.a - 1, second + v.b - 1}};
}

#define RUN 32

/* Three short loops let the processor work on several rows at once, where one long loop would not.
 */
static void brown_resnick_run(const max_stable_pairs *self, double sd, size_t i, size_t j, int rows,
                              pair_term *out) {
  const mills_table *mills = mills_normal();
  const double *log_z = self->base.data.log_z, *x = self->inverse + i, *y = self->inverse + j;
  const double per_sd = 1 / sd;
  double first[RUN], product[RUN], a[RUN], b[RUN];
  for (int r = 0; r < rows; r++) {
    first[r] = 0.5 * sd + (log_z[j + r] - log_z[i + r]) * per_sd;
    /* The two normal densities are as the values. The larger of them does not underflow. */
    const double near = min_double(first[r], sd - first[r]);
    product[r] = min_double(x[r], y[r]) * M_1_SQRT_2PI * exp(-0.5 * near * near);
  }
  for (int r = 0; r < rows; r++) {
    const bool known = isfinite(first[r]);
    a[r] = known ? x[r] * mills_below(mills, first[r], product[r] / x[r]) : NAN;
    b[r] = known ? y[r] * mills_below(mills, sd - first[r], product[r] / y[r]) : NAN;
  }
  for (int r = 0; r < rows; r++) {
    const double c = product[r] * per_sd, second = sd - first[r];
    const partials v = {a[r],
                        b[r],
                        c,
                        c * second * per_sd,
                        c * first[r] * per_sd,
                        -(first[r] * second + 1) * per_sd * per_sd,
                        -first[r] * per_sd};
    out[r].value = NAN;
    if (!isfinite(first[r])) continue;
    out[r] =
        from_partials(v, ways_between(&self->base.data, i + r, j + r), log_z[i + r] + log_z[j + r]);
  }
}

static void brown_resnick(const pair_density *base, const pair_request *at, pair_term *out) {
  const double sd = sqrt(2 * variogram_at(base->gamma, at->site[0], at->site[1]));
  const size_t i = first_cell(base, at, 0), j = first_cell(base, at, 1);
  for (int row = 0; row < at->rows; row += RUN) {
    brown_resnick_run((const max_stable_pairs *)base, sd, i + row, j + row,
                      min_int(RUN, at->rows - row), out + row);
  }
}

static void extremal_t(const pair_density *base, const pair_request *at, pair_term *out) {
  const max_stable_pairs *self = (const max_stable_pairs *)base;
  const double gamma = variogram_at(base->gamma, at->site[0], at->site[1]), rho = 1 - gamma;
  const double df = self->df, per_df = 1 / df, per_sd = 1 / sqrt(gamma * (2 - gamma));
  const double *log_z = base->data.log_z;
  size_t i = first_cell(base, at, 0), j = first_cell(base, at, 1);
  for (int row = 0; row < at->rows; row++, i++, j++) {
    const double ratio = self->root[j] / self->root[i], back = self->root[i] / self->root[j];
    const double first = (ratio - rho) * per_sd, second = (back - rho) * per_sd;
    out[row].value = NAN;
    if (!(fabs(first) + fabs(second) < 1e100)) continue;
    const double x = self->inverse[i], y = self->inverse[j], fall = 1 / (1 + first * first);
    const double height = self->constant * (df == 1 ? sqrt(fall) : exp(0.5 * df * log(fall)));
    const double rate = ratio * per_sd * fall, c = x * height * rate * per_df;
    const partials v = {x * mills_below(&self->mills, first, height),
                        y * mills_below(&self->mills, second, height * x / y),
                        c,
                        c * df * second * per_sd,
                        c * df * first * per_sd,
                        -((df + 2) * first * second * rate + rho * per_sd) * per_sd,
                        (1 - (df + 2) * first * rate) * per_df};
    out[row] = from_partials(v, ways_between(&base->data, i, j), log_z[i] + log_z[j]);
  }
}

static const double *powers(const model *law, job *work, const maxima_table *data, double power) {
  const size_t cells = (size_t)data->rows * law->n_sites;
  double *out = JOB_NEW(work, cells, double);
  for (size_t cell = 0; cell < cells; cell++) out[cell] = exp(power * data->log_z[cell]);
  return out;
}

const pair_density *brown_resnick_pairs(const model *law, job *work, const maxima_table *data) {
  max_stable_pairs *self = JOB_NEW(work, 1, max_stable_pairs);
  self->base = (pair_density){brown_resnick, law->functions->gamma, *data};
  self->inverse = powers(law, work, data, -1);
  return &self->base;
}

const pair_density *extremal_t_pairs(const model *law, job *work, const maxima_table *data) {
  const double df = law->functions->df;
  if (!(df > 0 && df + 1 <= MILLS_MAX_DF)) return NULL;
  max_stable_pairs *self = JOB_NEW(work, 1, max_stable_pairs);
  self->base = (pair_density){extremal_t, law->functions->gamma, *data};
  self->inverse = powers(law, work, data, -1);
  self->root = powers(law, work, data, 1 / df);
  self->df = df;
  self->constant = mills_student(df + 1, &self->mills);
  return &self->base;
}
