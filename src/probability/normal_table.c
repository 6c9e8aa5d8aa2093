#include "probability/normal_table.h"

cubic normal_chances[(NORMAL_HIGHEST - NORMAL_LOWEST) * NORMAL_STEPS + 1];
cubic normal_quantiles[((OCTAVES - 1) << OCTAVE_BITS) + 1];

/* Through two values, with two slopes in units of the piece's width. */
static cubic hermite(double from, double to, double first, double last) {
  const double rise = to - from;
  return (cubic){{from, first, 3 * rise - 2 * first - last, first + last - 2 * rise}};
}

void normal_table_setup(void) {
  const double step = 1.0 / NORMAL_STEPS;
  for (size_t i = 0; i < sizeof normal_chances / sizeof(cubic); i++) {
    const double a = NORMAL_LOWEST + (double)i * step, b = a + step;
    normal_chances[i] = hermite(normal_below(a), normal_below(b), step * dnorm(a, 0, 1, 0),
                                step * dnorm(b, 0, 1, 0));
  }
  const int pieces = 1 << OCTAVE_BITS;
  for (int i = 0; i <= (OCTAVES - 1) * pieces; i++) {
    const double width = ldexp(1, i / pieces - OCTAVES - OCTAVE_BITS);
    const double p = (pieces + i % pieces) * width;
    const double a = qnorm(p, 0, 1, 1, 0), b = qnorm(p + width, 0, 1, 1, 0);
    normal_quantiles[i] = hermite(a, b, width / dnorm(a, 0, 1, 0), width / dnorm(b, 0, 1, 0));
  }
}
