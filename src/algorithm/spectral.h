/* Spectral functions of a max-stable model on the unit Frechet scale, under several norms.
 * Each is left in the state's `values`. */
#ifndef MAXSIM_SPECTRAL_H
#define MAXSIM_SPECTRAL_H

#include "model/model.h"

/* The sites that a sum runs over, each as often as it counts. */
typedef struct {
  int count;
  const int *site;
} site_list;

site_list all_sites(job *work, int n_sites);

/* Puts the state's last function, a whole one, on the unit Frechet scale. */
void put_on_frechet_scale(draw_state *source);

/* A draw from P_site, which is 1 at the site. */
void draw_anchored(draw_state *source, int site);

/* A function that sums to 1: Dombry, Engelke and Oesting (2016), Theorem 1. The uniform `u`
 * chooses its anchor. */
void draw_sum_normalised(draw_state *source, site_list sites, double u);

/* The value 1 at every site, on the model's scale. */
const double *unit_ceiling(job *work, const model *law);

/* Tries for a function with this arrival at the site that stays below the ceiling. The sites at
 * which it is at least `reached` tie with the anchor. Both are on the model's scale. */
bool try_peak_at(draw_state *source, int site, double arrival, const double *ceiling,
                 const double *reached);

/* The number of tries below that succeed theta times on average. */
double sup_try_rate(const model *law);

/* Tries for a function whose maximum is 1. Unless the model knows better, a draw from P_k at a
 * uniform k is kept if its maximum is at k, and the model's screens make a failure cheap. */
bool try_sup_normalised(draw_state *source, const double *unit);

#endif
