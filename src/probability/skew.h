/* The extremal skew-t model in its latent form: the field W is taken given T > -threshold, where
 * T is one more standard normal with correlation delta to W at a site. */
#ifndef MAXSIM_SKEW_H
#define MAXSIM_SKEW_H

typedef struct {
  double df, threshold;
} skew_law;

/* log of E[max(W, 0)^df; T > -threshold] / E[max(W, 0)^df]. */
double skew_log_moment(skew_law law, double delta);

/* A site of a pair, with the reciprocal of its unit Frechet value. */
typedef struct {
  double delta, log_moment, inverse;
} skew_site;

/* The exponent function of two sites with correlation 1 - gamma. */
double pair_skew_t(skew_law law, double gamma, skew_site a, skew_site b);

#endif
