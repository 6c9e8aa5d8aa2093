/* Parametric semivariograms. A correlation rho appears as 1 - rho, which keeps its precision
 * where dependence is strong. */
#ifndef MAXSIM_KERNEL_H
#define MAXSIM_KERNEL_H

/* The Bessel routines need room for every order up to the smoothness. */
#define KERNEL_MAX_ORDER 100

/* A semivariogram without nugget, at the squared distance u2 > 0 in units of the range. */
typedef double kernel_shape(double u2, double smooth);

/* NULL for an unknown name, or a smoothness that the shape cannot evaluate. */
kernel_shape *kernel_find(const char *family, double smooth);

#endif
