#include "model/above.h"

#include "core/numeric.h"
#include "model/power.h"
#include "random/ziggurat.h"

struct above_law {
  const model *law;
  int count;
  const int *site;
  const double *level;
  tilting *part;      /* for each of the sites as the anchor */
  double *cumulative; /* of the bounds on their masses */
};

typedef struct {
  block_law block;
  int *site;
  double *log_z, *work;
} builder;

typedef struct {
  above_law *result;
  builder *builders;
} building;

/* The anchor changes places with the first site. */
static void list_from_anchor(const above_law *self, int part, int *site) {
  for (int i = 0; i < self->count; i++) site[i] = self->site[i];
  site[0] = self->site[part];
  site[part] = self->site[0];
}

/* From staying below at the first `count` variables to staying above. */
static void reflect(orthant *event, int count) {
  for (int i = 0; i < count; i++) {
    event->slope[i] *= -1;
    for (int j = count; j < event->dim; j++) {
      event->covariance[i * event->dim + j] *= -1;
      event->covariance[j * event->dim + i] *= -1;
    }
  }
}

static void prepare_part(void *data, int part, int thread) {
  above_law *self = ((building *)data)->result;
  builder *mine = &((building *)data)->builders[thread];
  list_from_anchor(self, part, mine->site);
  for (int i = 0; i < self->count; i++) mine->log_z[i] = log(self->level[mine->site[i]]);
  block_law_set(&mine->block, self->law->functions,
                &(block_request){self->count, 1, mine->site, mine->log_z});
  reflect(&mine->block.rest, self->count - 1);
  self->part[part].work = mine->work;
  tilting_prepare(&self->part[part], &mine->block.rest, false);
  self->cumulative[part] = mine->block.log_intensity + mine->log_z[0] + self->part[part].log_bound;
}

const above_law *above_law_new(job *work, const model *law, int count, const int *site,
                               const double *level) {
  above_law *self = JOB_NEW(work, 1, above_law);
  *self = (above_law){
      law, count, site, level, JOB_NEW(work, count, tilting), JOB_NEW(work, count, double)};
  for (int k = 0; k < count; k++) self->part[k] = tilting_new(work, count);
  /* A thread prepares all its parts in the scratch of one, so most of that memory stays unused. */
  const int threads = min_int(work->threads, count);
  building task = {self, JOB_NEW(work, threads, builder)};
  for (int t = 0; t < threads; t++) {
    task.builders[t] = (builder){block_law_new(work, count), JOB_NEW(work, count, int),
                                 JOB_NEW(work, count, double), self->part[t].work};
  }
  job_run(work, count, prepare_part, &task);
  const double most = span_of(count, self->cumulative).largest;
  double total = 0;
  for (int k = 0; k < count; k++) self->cumulative[k] = total += exp(self->cumulative[k] - most);
  return isfinite(total) ? self : NULL;
}

above_scratch above_scratch_new(job *work, int count) {
  const size_t n = count + 2;
  return (above_scratch){JOB_NEW(work, n, double), JOB_NEW(work, n, double),
                         JOB_NEW(work, n * n, double), JOB_NEW(work, n, int)};
}

/* With a residual at every site, no field is needed, and the covariance may be singular. */
static void set_values(const above_law *self, const above_scratch *drawn, double w,
                       double *values) {
  const gaussian_functions *law = self->law->functions;
  const int anchor = drawn->site[0];
  values[anchor] = self->level[anchor];
  for (int i = 1; i < self->count; i++) {
    const int site = drawn->site[i];
    const double x = drawn->residual[i - 1] / w - variogram_at(law->gamma, site, anchor);
    const double moments = law->log_moment ? law->log_moment[anchor] - law->log_moment[site] : 0;
    values[site] = values[anchor] * exp(law->df > 0 ? law->df * log1p(x) + moments : x);
  }
}

static void complete(const above_law *self, above_scratch *drawn, double w, draw_state *source) {
  const model *law = self->law;
  const int anchor = drawn->site[0];
  const double level = self->level[anchor];
  const anchor_draw at_anchor = law->functions->df > 0
                                    ? power_anchor(source, anchor, 1 / level, w)
                                    : (anchor_draw){.level = log(level), .slope = 1, .drift = 1};
  known_residuals known = {.count = self->count - 1,
                           .site = drawn->site + 1,
                           .residual = drawn->residual,
                           .scratch = drawn->matrix};
  if (law->functions->gamma->latent) known.site[known.count++] = law->n_sites;
  gaussian_draw_known(source, anchor, &at_anchor, known);
  law->scale.to_arrivals(law, 0, 1, law->n_sites, source->values);
  for (int i = 0; i < law->n_sites; i++) source->values[i] = 1 / source->values[i];
}

bool above_try(const above_law *self, above_scratch *scratch, draw_state *source) {
  rng *stream = &source->stream;
  const int last = self->count - 1;
  const int part =
      count_below(last, self->cumulative, rng_uniform(stream) * self->cumulative[last]);
  const tilting *tilted = &self->part[part];
  for (int i = 0; i < tilted->n; i++) scratch->x[i] = rng_uniform(stream);
  if (!(tilting_draw(tilted, scratch->x) > tilted->log_bound - rng_exponential(stream)))
    return false;
  const orthant shape = {.dim = tilted->n - tilted->radial};
  const double w = tilting_unpack(tilted, &shape, scratch->x, scratch->residual);
  multiply(shape.dim, -1, scratch->residual);
  list_from_anchor(self, part, scratch->site);
  if (self->count == self->law->n_sites) {
    set_values(self, scratch, w, source->values);
  } else {
    complete(self, scratch, w, source);
  }
  return true;
}
