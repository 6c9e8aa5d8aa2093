/* The BLAS and LAPACK routines in use, by value and by name. Call them from a job's task. */
#ifndef MAXSIM_LINALG_H
#define MAXSIM_LINALG_H

#include <stdbool.h>

/* A column-major block of a larger array. */
typedef struct {
  double *at;
  int stride;
} block;

static inline block block_from_row(block a, int row) {
  return (block){a.at + row, a.stride};
}

/* c += a b, with c of m x n and a of m x k. */
void add_product(int m, int n, int k, block a, block b, block c);

/* c -= a b', with c of m x n and a of m x k. */
void subtract_cross(int m, int n, int k, block a, block b, block c);

/* The lower triangle of c += sign a a', with a of n x k. */
void add_square(int n, int k, double sign, block a, block c);

/* y -= a x, with a of m x n and x the first row of its block. */
void subtract_times_row(int m, int n, block a, block x, double *y);

/* b = l b, with b of m x n and l lower triangular. */
void multiply_lower(int m, int n, block l, block b);

/* b = b inverse(l'), with b of m x n and l lower triangular. */
void divide_by_lower(int m, int n, block l, block b);

/* The lower Cholesky factor, in place; false unless a is positive definite. */
bool factor_lower(int n, block a);

/* x = inverse(l l') x */
void solve_factored(int n, block l, double *x);

#endif
