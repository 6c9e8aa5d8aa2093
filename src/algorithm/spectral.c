#include "algorithm/spectral.h"

#include <math.h>

#include "core/numeric.h"

site_list all_sites(job *work, int n_sites) {
  int *site = JOB_NEW(work, n_sites, int);
  for (int i = 0; i < n_sites; i++) site[i] = i;
  return (site_list){n_sites, site};
}

static void invert(int n, double *x) {
  SIMD
  for (int i = 0; i < n; i++) x[i] = 1 / x[i];
}

void put_on_frechet_scale(draw_state *source) {
  const model *law = source->law;
  law->scale.to_arrivals(law, 0, 1, law->n_sites, source->values);
  invert(law->n_sites, source->values);
}

void draw_anchored(draw_state *source, int site) {
  source->law->propose(source, &(proposal){.site = site, .arrival = 1, .whole = true});
  put_on_frechet_scale(source);
  source->values[site] = 1;
}

void draw_sum_normalised(draw_state *source, site_list sites, double u) {
  draw_anchored(source, sites.site[(int)(u * sites.count)]);
  double sum = 0;
  for (int j = 0; j < sites.count; j++) sum += source->values[sites.site[j]];
  multiply(source->law->n_sites, 1 / sum, source->values);
}

const double *unit_ceiling(job *work, const model *law) {
  double *unit = JOB_NEW(work, law->n_sites, double);
  for (int i = 0; i < law->n_sites; i++) unit[i] = law->scale.from_arrival(law, i, 1);
  return unit;
}

double sup_try_rate(const model *law) {
  return law->try_sup ? law->sup_tries : law->n_sites;
}

bool try_peak_at(draw_state *source, int site, double arrival, const double *ceiling,
                 const double *reached) {
  const int n = source->law->n_sites;
  const proposal request = {
      .site = site, .visited = n, .arrival = arrival, .ceiling = ceiling, .whole = true};
  if (!source->law->propose(source, &request)) return false;
  /* A function with its maximum at several sites could have come from each of them. */
  int ties = 1;
  for (int i = 0; i < n; i++) ties += i != site && source->values[i] >= reached[i];
  if (ties > 1 && rng_uniform(&source->stream) * ties > 1) return false;
  put_on_frechet_scale(source);
  return true;
}

bool try_sup_normalised(draw_state *source, const double *unit) {
  if (source->law->try_sup) return source->law->try_sup(source);
  const int n = source->law->n_sites, site = (int)(rng_uniform(&source->stream) * n);
  if (!try_peak_at(source, site, 1, unit, unit)) return false;
  for (int i = 0; i < n; i++) source->values[i] = min_double(source->values[i], 1);
  source->values[site] = 1;
  return true;
}
