/* From lines that follow one another to lines side by side. Part of vector.h. */

#ifdef __clang__
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK(a, b, ...) __builtin_shuffle(a, b, (bits){__VA_ARGS__})
#endif

/* Lane k of the lower of two rows, once they have exchanged their blocks of `size` lanes; and of
 * the upper row. */
#define LOWER(k, size) ((k) & (size) ? (k) - (size) + LANES : (k))
#define UPPER(k, size) (LOWER(k, size) + (size))

#if LANES == 2
#define EACH_LANE(f, size) f(0, size), f(1, size)
#elif LANES == 4
#define EACH_LANE(f, size) f(0, size), f(1, size), f(2, size), f(3, size)
#else
#define EACH_LANE(f, size)                                                                         \
  f(0, size), f(1, size), f(2, size), f(3, size), f(4, size), f(5, size), f(6, size), f(7, size)
#endif

/* A macro, because a shuffle needs constants. */
#define EXCHANGE_BLOCKS(x, size)                                                                   \
  UNROLLED                                                                                         \
  for (int i = 0; i < LANES; i++) {                                                                \
    if (i & (size)) continue;                                                                      \
    const vector a = x[i], b = x[i | (size)];                                                      \
    x[i] = PICK(a, b, EACH_LANE(LOWER, size));                                                     \
    x[i | (size)] = PICK(a, b, EACH_LANE(UPPER, size));                                            \
  }

INLINE void load_transposed(const double *lines, size_t stride, vector *x) {
  UNROLLED
  for (int i = 0; i < LANES; i++) x[i] = load(lines + i * stride);
  EXCHANGE_BLOCKS(x, 1)
#if LANES > 2
  EXCHANGE_BLOCKS(x, 2)
#endif
#if LANES > 4
  EXCHANGE_BLOCKS(x, 4)
#endif
}

/* Stores the lines in `re`; or, if there is an `im`, multiplies both by them. */
INLINE void cross_lines(int n, const double *lines, size_t stride, double *re, double *im) {
  int k = 0;
  for (; k + LANES <= n; k += LANES) {
    UNROLLED
    for (int line = 0; line < KERNEL_LINES; line += LANES) {
      vector x[LANES];
      load_transposed(lines + line * stride + k, stride, x);
      UNROLLED
      for (int i = 0; i < LANES; i++) {
        const size_t at = (size_t)(k + i) * KERNEL_LINES + line;
        store(re + at, im ? x[i] * load(re + at) : x[i]);
        if (im) store(im + at, x[i] * load(im + at));
      }
    }
  }
  for (size_t at = (size_t)k * KERNEL_LINES; at < (size_t)n * KERNEL_LINES; at++) {
    const double x = lines[at % KERNEL_LINES * stride + at / KERNEL_LINES];
    re[at] = im ? x * re[at] : x;
    if (im) im[at] *= x;
  }
}

KERNEL void interleave(int n, const double *lines, size_t stride, double *out) {
  cross_lines(n, lines, stride, out, NULL);
}

KERNEL void scale_lines(int n, const double *lines, size_t stride, double *re, double *im) {
  if (im) cross_lines(n, lines, stride, re, im);
}
