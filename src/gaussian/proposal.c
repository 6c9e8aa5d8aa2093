#include "gaussian/proposal.h"

#include <string.h>

#include "core/linalg.h"
#include "core/numeric.h"
#include "random/ziggurat.h"

/* A site that is not drawn rejects only if its value exceeds the ceiling even this many standard
 * deviations below its mean. The chance of less, 1e-23, is beyond a uniform's resolution. */
#define SURE_SDS 10

/* Draws residual j, and says whether the function respects its ceiling there. */
static ALWAYS_INLINE bool pass_row(const screen_row *restrict row, int j, double normal,
                                   const begun_proposal *begun, double *residual, bool long_row) {
  const anchor_draw *draw = &begun->draw;
  /* A vector load would have to wait for the residuals that were just stored. */
  const int settled = long_row ? (j - 2) / 4 * 4 : 0;
  double sum = row->sd * (row->precision > 0 ? normal : -SURE_SDS);
  if (long_row) sum += kernels->dot(settled, row->weight, residual);
  for (int t = settled; t < j; t++) sum += row->weight[t] * residual[t];
  residual[j] = sum;
  return !(linked(draw, draw->slope * (sum - draw->drift * row->gamma)) >
           begun->ceiling[row->site]);
}

static ALWAYS_INLINE index_set sift_row(const screen_row *restrict row, int j, stock *normals,
                                        begun_proposal *proposals, index_set left) {
  int next = normals->next;
  index_set kept = 0;
  for (; left; left = without_first(left)) {
    const int p = first_of(left);
    begun_proposal *begun = &proposals[p];
    kept |= (index_set)pass_row(row, j, normals->value[next++], begun, begun->residual, false) << p;
  }
  normals->next = next;
  return kept;
}

index_set gaussian_sift(const screen_set *screens, field_pool *pool, int anchor, int count,
                        begun_proposal *proposals) {
  stock *normals = &pool->normals;
  int j = screens->latent_rows;
  for (int p = 0; j > 0 && p < count; p++) proposals[p].residual[0] = proposals[p].draw.latent;
  index_set kept = all_below(count);
  for (; kept && j < SIFTED_ROWS && screen_has_row(screens, anchor, j); j++) {
    const screen_row *row = screen_row_at(screens, anchor, j);
    if (stock_lacks(normals, count)) restock_normals(normals, pool->white.stream);
    /* The constants let the compiler drop the inner loop where most proposals end. */
    kept = j == 0   ? sift_row(row, 0, normals, proposals, kept)
           : j == 1 ? sift_row(row, 1, normals, proposals, kept)
                    : sift_row(row, j, normals, proposals, kept);
  }
  for (index_set left = kept; left; left = without_first(left)) proposals[first_of(left)].rows = j;
  return kept;
}

/* How near the function came to its ceiling in these rows: 1 for each that touches it. */
static double nearness(const screen_set *screens, int anchor, const begun_proposal *begun,
                       const double *residual, int from, int to) {
  const anchor_draw *draw = &begun->draw;
  double sum = 0;
  for (int j = from; j < to; j++) {
    const screen_row *row = screen_row_at(screens, anchor, j);
    const double gap = unlinked(draw, begun->ceiling[row->site]) -
                       draw->slope * (residual[j] - draw->drift * row->gamma);
    const double sd = draw->slope * row->sd, share = sd * sd / (sd * sd + gap * gap);
    sum += share * share;
  }
  return sum;
}

/* Each further row costs a term of kriging, and is unlikely to save a field if the last ones were
 * far from the ceiling. To stop by what has been drawn leaves the law of the rest as it is. */
#define STAGE 8
#define FIRST_STOP (2 + 2 * STAGE)
#define COST_PER_ROW 4.5

/* Returns the number of rows drawn into `residual`, or -1 for a rejection. */
static int pass_screen(const screen_set *screens, rng *stream, int anchor,
                       const begun_proposal *begun, double *residual) {
  int j = max_int(begun->rows, screens->latent_rows);
  if (begun->rows > 0) memcpy(residual, begun->residual, sizeof begun->residual);
  if (screens->latent_rows && screen_has_row(screens, anchor, 0)) residual[0] = begun->draw.latent;
  double before = 0;
  for (; begun->ceiling && j < screens->max_rows; j++) {
    if (j >= FIRST_STOP && (j - FIRST_STOP) % STAGE == 0 && !screens->around) {
      if (j == FIRST_STOP)
        before = nearness(screens, anchor, begun, residual, j - 2 * STAGE, j - STAGE);
      const double last = nearness(screens, anchor, begun, residual, j - STAGE, j);
      if ((before + last) * screens->source->cost_per_site < COST_PER_ROW * j) break;
      before = last;
    }
    if (!screen_has_row(screens, anchor, j)) break;
    if (!pass_row(screen_row_at(screens, anchor, j), j, rng_normal(stream), begun, residual,
                  j >= SIFTED_ROWS))
      return -1;
  }
  return j;
}

/* Kriging moves the field's residuals onto those already drawn. The terms start as the kriging
 * weights, whose sum is `total`, and `moment` when each is times its gamma to the anchor. */
static void add_anchor(completion *self, int anchor, const anchor_draw *draw, const field *source,
                       double total, double moment) {
  const double sill = source->gamma->sill, at_anchor = field_value(source, self->field, anchor);
  multiply(self->terms, -draw->slope, self->weight);
  self->site[self->terms] = anchor;
  self->weight[self->terms++] = draw->slope * (total + sill * (at_anchor - moment) - draw->drift);
  self->constant = draw->slope * (moment - at_anchor);
  self->slope = draw->slope;
}

static void condition(const screen_set *screens, int anchor, const anchor_draw *draw, int rows,
                      double *residual, completion *out) {
  const field *source = screens->source;
  const double sill = source->gamma->sill, at_anchor = field_value(source, out->field, anchor);
  double total = 0, moment = 0;
  for (int j = 0; j < rows; j++) {
    const screen_row *row = screen_row_at(screens, anchor, j);
    residual[j] -= field_value(source, out->field, row->site) - (1 - sill * row->gamma) * at_anchor;
  }
  screen_solve(screens, anchor, rows, residual, out->weight);
  int terms = 0;
  for (int j = 0; j < rows; j++) {
    const screen_row *row = screen_row_at(screens, anchor, j);
    if (row->precision == 0) continue;
    const double weight = out->weight[terms] = out->weight[j];
    out->site[terms++] = row->site;
    total += weight;
    moment += weight * row->gamma;
  }
  out->terms = terms;
  add_anchor(out, anchor, draw, source, total, moment);
}

bool gaussian_propose(const screen_set *screens, field_pool *pool, int anchor,
                      const begun_proposal *begun, int visited, double *values, rises *above) {
  double residual[SCREEN_MAX_ROWS];
  const int rows = pass_screen(screens, pool->white.stream, anchor, begun, residual);
  if (rows < 0) return false;
  int site[SCREEN_MAX_ROWS + 1];
  double weight[SCREEN_MAX_ROWS + 1];
  completion parts = {.field = field_pool_take(pool), .site = site, .weight = weight};
  condition(screens, anchor, &begun->draw, rows, residual, &parts);
  if (above && parts.terms >= OUTLINE_MIN_TERMS) {
    return outline_finish(pool, &parts, anchor, &begun->draw, begun->ceiling, visited, values,
                          above);
  }
  return completion_finish(pool, &parts, anchor, &begun->draw, begun->ceiling, visited, values);
}

/* Turns the residuals into kriging weights. False if their covariance is singular. */
static bool solve_known(const variogram *gamma, int anchor, known_residuals known) {
  if (known.solve) {
    known.solve(known.factor, known.residual);
    return true;
  }
  const block covariance = {known.scratch, max_int(known.count, 1)};
  for (int j = 0; j < known.count; j++) {
    const double own = variogram_at(gamma, known.site[j], anchor);
    for (int i = j; i < known.count; i++) {
      covariance.at[(size_t)j * known.count + i] =
          residual_covariance(gamma->sill, variogram_at(gamma, known.site[i], anchor), own,
                              variogram_at(gamma, known.site[i], known.site[j]));
    }
  }
  if (!factor_lower(known.count, covariance)) return false;
  solve_factored(known.count, covariance, known.residual);
  return true;
}

bool gaussian_complete(field_pool *pool, int anchor, const anchor_draw *draw, known_residuals known,
                       double *values) {
  const variogram *gamma = pool->source->gamma;
  const double *w = field_pool_take(pool), at_anchor = field_value(pool->source, w, anchor);
  for (int j = 0; j < known.count; j++) {
    const double own = variogram_at(gamma, known.site[j], anchor);
    known.residual[j] -=
        field_value(pool->source, w, known.site[j]) - (1 - gamma->sill * own) * at_anchor;
  }
  if (!solve_known(gamma, anchor, known)) return false;
  double total = 0, moment = 0;
  for (int j = 0; j < known.count; j++) {
    total += known.residual[j];
    moment += known.residual[j] * variogram_at(gamma, known.site[j], anchor);
  }
  completion parts = {
      .field = w, .terms = known.count, .site = known.site, .weight = known.residual};
  add_anchor(&parts, anchor, draw, pool->source, total, moment);
  return completion_finish(pool, &parts, anchor, draw, NULL, 0, values);
}
