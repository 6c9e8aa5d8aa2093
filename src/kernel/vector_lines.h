/* From lines that follow one another to lines side by side. Part of vector.h. */

#ifdef __clang__
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK(a, b, ...) __builtin_shuffle(a, b, (bits){__VA_ARGS__})
#endif

#if LANES == 2
#define ZIP(a, b, k) PICK(a, b, k, k + 2)
#elif LANES == 4
#define ZIP(a, b, k) PICK(a, b, k, k + 4, k + 1, k + 5)
#else
#define ZIP(a, b, k) PICK(a, b, k, k + 8, k + 1, k + 9, k + 2, k + 10, k + 3, k + 11)
#endif

/* Loads a square and transposes it, by one perfect shuffle for each bit of LANES. */
INLINE void load_transposed(const double *lines, size_t stride, vector *x) {
  UNROLLED
  for (int i = 0; i < LANES; i++) x[i] = load(lines + i * stride);
  UNROLLED
  for (int bit = 1; bit < LANES; bit *= 2) {
    vector zipped[LANES];
    UNROLLED
    for (int i = 0; i < LANES / 2; i++) {
      zipped[2 * i] = ZIP(x[i], x[i + LANES / 2], 0);
      zipped[2 * i + 1] = ZIP(x[i], x[i + LANES / 2], LANES / 2);
    }
    UNROLLED
    for (int i = 0; i < LANES; i++) x[i] = zipped[i];
  }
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
