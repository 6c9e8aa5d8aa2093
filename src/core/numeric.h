/* Small helpers for loops over numbers. */
#ifndef MAXSIM_NUMERIC_H
#define MAXSIM_NUMERIC_H

#define PRAGMA(text) _Pragma(#text)
#ifdef _OPENMP
#define SIMD PRAGMA(omp simd)
#define SIMD_SUM(total) PRAGMA(omp simd reduction(+ : total))
#else
#define SIMD
#define SIMD_SUM(total)
#endif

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

/* Two running sums halve the chain of dependent additions. */
static inline double dot(int n, const double *x, const double *y) {
  double even = 0, odd = 0;
  int i = 0;
  for (; i + 1 < n; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return i < n ? even + odd + x[i] * y[i] : even + odd;
}

static inline void add_scaled(int n, double factor, const double *restrict x, double *restrict y) {
  SIMD
  for (int i = 0; i < n; i++) y[i] += factor * x[i];
}

#endif
