#define USE_FC_LEN_T
#include "core/linalg.h"

#include <Rconfig.h>

#include <R_ext/BLAS.h>
#include <R_ext/Lapack.h>

static const double one = 1, minus_one = -1;

/* clang-format off */
void add_product(int m, int n, int k, block a, block b, block c) {
  F77_CALL(dgemm)("N", "N", &m, &n, &k, &one, a.at, &a.stride, b.at, &b.stride, &one,
                  c.at, &c.stride FCONE FCONE);
}

void subtract_cross(int m, int n, int k, block a, block b, block c) {
  F77_CALL(dgemm)("N", "T", &m, &n, &k, &minus_one, a.at, &a.stride, b.at, &b.stride, &one,
                  c.at, &c.stride FCONE FCONE);
}

void add_square(int n, int k, double sign, block a, block c) {
  F77_CALL(dsyrk)("L", "N", &n, &k, &sign, a.at, &a.stride, &one, c.at, &c.stride
                  FCONE FCONE);
}

void subtract_times_row(int m, int n, block a, block x, double *y) {
  const int step = 1;
  F77_CALL(dgemv)("N", &m, &n, &minus_one, a.at, &a.stride, x.at, &x.stride, &one, y, &step FCONE);
}

void multiply_lower(int m, int n, block l, block b) {
  F77_CALL(dtrmm)("L", "L", "N", "N", &m, &n, &one, l.at, &l.stride, b.at, &b.stride
                  FCONE FCONE FCONE FCONE);
}

void divide_by_lower(int m, int n, block l, block b) {
  F77_CALL(dtrsm)("R", "L", "T", "N", &m, &n, &one, l.at, &l.stride, b.at, &b.stride
                  FCONE FCONE FCONE FCONE);
}

bool factor_lower(int n, block a) {
  int info = 0;
  F77_CALL(dpotrf)("L", &n, a.at, &a.stride, &info FCONE);
  return info == 0;
}

void solve_factored(int n, block l, double *x) {
  const int step = 1;
  F77_CALL(dtrsv)("L", "N", "N", &n, l.at, &l.stride, x, &step FCONE FCONE FCONE);
  F77_CALL(dtrsv)("L", "T", "N", &n, l.at, &l.stride, x, &step FCONE FCONE FCONE);
}
/* clang-format on */
