/* Cholesky factors kept as panels of columns, in about half a square array.
 *
 * The work is cut into BLAS calls of fixed shape. It therefore runs on threads under any BLAS,
 * can be interrupted, and rounds alike on any number of threads. */
#ifndef MAXSIM_CHOLESKY_H
#define MAXSIM_CHOLESKY_H

#include "core/job.h"
#include "core/linalg.h"

#define PANEL 256

/* The lower triangle of an n x n matrix. Each panel runs from its diagonal to the last row. */
typedef struct {
  int n;
  double *values;
} triangle;

size_t triangle_length(int n);

/* Column j, indexed by row; rows above the diagonal are not to be used. */
double *triangle_column(triangle a, int j);

/* Factors in place; false, with the matrix spoilt, unless it is positive definite. */
bool cholesky(job *work, triangle a);

/* Factors in place until no variance above `tolerance` is left, and returns the rank. Row i of
 * the factor belongs to row pivot[i] of the matrix. `remainder` receives the largest entry of
 * what is left, which is beyond rounding if the matrix is indefinite. */
int cholesky_pivoted(job *work, triangle a, double tolerance, int *pivot, double *remainder);

/* x = L x for the `count` columns of x, whose rows from `rank` on must be zero. From a task. */
void cholesky_multiply(job *work, triangle factor, int rank, int count, block x);

#endif
