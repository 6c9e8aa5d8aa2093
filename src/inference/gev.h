/* From generalised extreme-value data to the logarithm of their unit Frechet values. */
#ifndef MAXSIM_GEV_H
#define MAXSIM_GEV_H

/* The logarithm, and its derivatives in the three parameters. */
typedef struct {
  double log_z, by_loc, by_log_scale, by_shape;
} gev_point;

/* log_z is infinite at an end point, and NaN beyond it by more than rounding. */
gev_point gev_at(double x, double loc, double scale, double shape);

#endif
