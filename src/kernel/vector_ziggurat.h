/* The quick part of a ziggurat, on several streams at once. Part of vector.h. */

#define PARTS (KERNEL_LINES / LANES)

INLINE bits rotated(bits x, int by) {
  return x << by | x >> (64 - by);
}

/* The step of random/rng.h. */
INLINE bits next_bits(bits *word) {
  const bits a = word[0], b = word[1], c = word[2] ^ a, d = word[3] ^ b;
  const bits result = rotated(a + word[3], 23) + a;
  word[0] = a ^ d;
  word[1] = b ^ c;
  word[2] = c ^ b << 17;
  word[3] = rotated(d, 45);
  return result;
}

KERNEL void fill_bits(ziggurat_lines *lines, int n, double *out) {
  bits word[PARTS][4];
  UNROLLED
  for (int i = 0; i < 4 * PARTS; i++) {
    bits value;
    memcpy(&value, lines->word[i % 4] + i / 4 * LANES, sizeof value);
    word[i / 4][i % 4] = value;
  }
  for (int at = 0; at < n; at += KERNEL_LINES) {
    UNROLLED
    for (int p = 0; p < PARTS; p++) store(out + at + p * LANES, (vector)next_bits(word[p]));
  }
  UNROLLED
  for (int i = 0; i < 4 * PARTS; i++) {
    const bits value = word[i / 4][i % 4];
    memcpy(lines->word[i % 4] + i / 4 * LANES, &value, sizeof value);
  }
}

/* The bits pass through memory, from where the layers are cheaper to read than from a vector. */
KERNEL int ziggurat(ziggurat_lines *lines, int n, double *out, int *list) {
  const double *edge = lines->edge;
  const uint64_t mask = lines->layers - 1;
  int count = 0;
  fill_bits(lines, n, out);
  for (int at = 0; at < n; at += LANES) {
    vector width = {0};
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
      uint64_t drawn;
      memcpy(&drawn, out + at + lane, sizeof drawn);
      width[lane] = edge[drawn & mask];
    }
    /* The top 52 bits make a number from 2 to 4, and so one strictly between -1 and 1. */
    const bits mantissa = (bits)load(out + at) >> 12;
    store(out + at, ((vector)(mantissa | UINT64_C(1) << 62) - 3 + 0x1p-52) * width);
    if (!any_above(width, spread(DBL_MAX))) continue;
    for (int i = at; i < at + LANES; i++) {
      list[count] = i;
      count += fabs(out[i]) > DBL_MAX;
    }
  }
  return count;
}
