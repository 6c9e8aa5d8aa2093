/* Adaptive quadrature of functions given by their logarithm, to a relative error near 1e-10. */
#ifndef MAXSIM_QUADRATURE_H
#define MAXSIM_QUADRATURE_H

typedef struct {
  double (*log_value)(double x, const void *data);
  const void *data;
} integrand;

/* A fixed rule for the mean of an even function on [-1, 1], exact up to degree 48. */
#define EVEN_RULE_POINTS 25
typedef struct {
  double node[EVEN_RULE_POINTS], weight[EVEN_RULE_POINTS];
} even_rule;

const even_rule *quadrature_even_rule(void);

/* Call once, when the library is loaded. */
void quadrature_setup(void);

/* The log of the integral from `from` to `to`, in either direction, of a function that falls away
 * from `from`; on a finite range it may rise again, if convex. `step` guesses its scale. */
double log_integral_from(integrand f, double from, double to, double step);

/* Where a unimodal function peaks in [low, high]. It must be above zero at `guess`. */
double find_peak(integrand f, double low, double high, double guess, double step);

/* The log of the integral of a unimodal function; the limits may be infinite. */
double log_integral(integrand f, double low, double high, double guess, double step);

#endif
