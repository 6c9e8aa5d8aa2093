/* Magnitudes of the location mixture: exp(-alpha R^beta1) of them exceed R > 0, and
 * exp(alpha |R|^beta2) exceed R < 0. Zhong, Huser and Opitz (2022), equation 13. */
#ifndef MAXSIM_LOCATION_MIXTURE_H
#define MAXSIM_LOCATION_MIXTURE_H

#include "model/magnitude.h"

/* `side` is the sign of the magnitude. */
static inline double side_beta(const magnitude_law *law, int side) {
  return side > 0 ? law->beta1 : law->beta2;
}

/* Whether the log time is convex on this side of 0. */
static inline bool side_is_convex(const magnitude_law *law, int side) {
  return side > 0 ? law->beta1 < 1 : law->beta2 > 1;
}

/* The size of magnitude beyond which the normal's curvature outweighs any convexity. */
double concave_beyond(const magnitude_law *law, int side);

/* An exact draw of the offset, for any valid parameters; NaN on failure. */
double location_offset_draw(const offset_law *given, rng *stream);

void location_offset_prepare(job *work, magnitude_law *law, double low, double high);

#endif
