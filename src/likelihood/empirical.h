/* Extremal coefficients of two columns of data, from the rows where neither is missing. The result
 * is NaN if those rows do not determine it. */
#ifndef MAXSIM_EMPIRICAL_H
#define MAXSIM_EMPIRICAL_H

/* From uniform scores, by the F-madogram of Cooley, Naveau and Poncet (2006). */
double madogram_coefficient(int n, const double *u, const double *v);

/* log P(both at most `level`) / log P(one at most `level`), averaging the two margins. */
double level_coefficient(int n, const double *x, const double *y, double level);

#endif
