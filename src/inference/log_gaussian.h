/* The intensity of whole events of a Brown-Resnick model, in the logarithms of their values:
 * Engelke, Malinowski, Kabluchko and Schlather (2015), J. R. Stat. Soc. B 77, 239-265.
 *
 * Its logarithm is quadratic. So one precision matrix serves all events, and a site without a value
 * is integrated out by one step of elimination. */
#ifndef MAXSIM_LOG_GAUSSIAN_H
#define MAXSIM_LOG_GAUSSIAN_H

#include "gaussian/variogram.h"

typedef struct {
  double *value;     /* the log intensity of each event */
  double *gradient;  /* sites x events: its derivatives, which are 0 at missing sites */
  double *laplacian; /* the sum of its second derivatives */
} log_intensities;

/* `log_y` is sites x events, and NaN where missing. All results are NaN if the model is singular.
 */
void log_gaussian_intensities(job *work, const variogram *gamma, int events, const double *log_y,
                              const log_intensities *out);

#endif
