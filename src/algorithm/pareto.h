/* Spectral functions normalised by a risk, and the Pareto processes that are their multiples:
 * Dombry and Ribatet (2015), Stat. Interface 8, 9-17. */
#ifndef MAXSIM_PARETO_H
#define MAXSIM_PARETO_H

#include "algorithm/algorithm.h"
#include "algorithm/spectral.h"

typedef enum { RISK_SUM, RISK_MEAN, RISK_MAX, RISK_MIN, RISK_SITE } risk_kind;

typedef struct {
  risk_kind risk;
  int column;              /* for RISK_SITE */
  site_list columns;       /* what the risk runs over */
  const double *threshold; /* for each column, by which its value is divided in the risk */
  bool with_radius;        /* multiplies by a standard Pareto variable */
  int replicates;
  rng_seed seed;
} pareto_plan;

const algorithm *pareto_new(job *work, const model *law, pareto_plan plan);

#endif
