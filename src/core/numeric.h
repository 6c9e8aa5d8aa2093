/* Small helpers for loops over numbers. */
#ifndef MAXSIM_NUMERIC_H
#define MAXSIM_NUMERIC_H

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernel/hints.h"

/* Asks for numbers that will soon be needed, where the processor cannot foresee that. */
static inline void fetch_ahead(size_t n, const double *x) {
  for (size_t i = 0; i < n; i += 8) __builtin_prefetch(x + i, 0, 2);
}

static inline int min_int(int a, int b) {
  return a < b ? a : b;
}

static inline int max_int(int a, int b) {
  return a > b ? a : b;
}

static inline int ceil_div(int a, int b) {
  return a / b + (a % b > 0);
}

/* Unlike fmin() and fmax(), these compile to one instruction. */
static inline double min_double(double a, double b) {
  return a < b ? a : b;
}

static inline double max_double(double a, double b) {
  return a > b ? a : b;
}

static inline void swap_doubles(double *x, double *y) {
  const double kept = *x;
  *x = *y;
  *y = kept;
}

/* log(exp(a) + exp(b)) */
static inline double log_add(double a, double b) {
  const double high = max_double(a, b), low = min_double(a, b);
  return low == -INFINITY ? high : high + log1p(exp(low - high));
}

/* log(1 - exp(x)) for x <= 0 */
static inline double log_one_minus_exp(double x) {
  return x > -0.7 ? log(-expm1(x)) : log1p(-exp(x));
}

/* How many of n ascending numbers are at most x. */
static inline int count_below(int n, const double *ascending, double x) {
  int low = 0;
  for (; n > 1; n -= n / 2) low += ascending[low + n / 2 - 1] <= x ? n / 2 : 0;
  return low + (n == 1 && ascending[low] <= x);
}

typedef struct {
  double smallest, largest;
} span;

static inline span widen(span a, span b) {
  return (span){min_double(a.smallest, b.smallest), max_double(a.largest, b.largest)};
}

/* For n > 0. */
static inline span span_of(int n, const double *x) {
  span all = {x[0], x[0]};
  for (int i = 1; i < n; i++) all = widen(all, (span){x[i], x[i]});
  return all;
}

/* Four running sums fill a vector register, and round alike whether or not they get one. */
static inline double dot(int n, const double *x, const double *y) {
  double part[4] = {0, 0, 0, 0}, rest = 0;
  int i = 0;
  for (; i + 4 <= n; i += 4) {
    SIMD
    for (int lane = 0; lane < 4; lane++) part[lane] += x[i + lane] * y[i + lane];
  }
  for (; i < n; i++) rest += x[i] * y[i];
  return n < 4 ? rest : rest + ((part[0] + part[2]) + (part[1] + part[3]));
}

static inline void multiply(int n, double factor, double *x) {
  SIMD
  for (int i = 0; i < n; i++) x[i] *= factor;
}

static inline void add_scaled(int n, double factor, const double *restrict x, double *restrict y) {
  SIMD
  for (int i = 0; i < n; i++) y[i] += factor * x[i];
}

#endif
