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

KERNEL int ziggurat(ziggurat_lines *lines, int n, double *out, overhang *list) {
  const double *edge = lines->edge;
  const uint64_t mask = lines->layers - 1;
  bits word[PARTS][4];
  for (int p = 0; p < PARTS; p++) {
    for (int k = 0; k < 4; k++) memcpy(&word[p][k], lines->word[k] + p * LANES, sizeof(bits));
  }
  int count = 0;
  for (int at = 0; at < n;) {
    UNROLLED
    for (int p = 0; p < PARTS; p++, at += LANES) {
      const bits drawn = next_bits(word[p]), layer = drawn & mask;
      vector outer = {0}, inner = {0};
      UNROLLED
      for (int lane = 0; lane < LANES; lane++) {
        outer[lane] = edge[layer[lane]];
        inner[lane] = edge[layer[lane] + 1];
      }
      /* The top 52 bits make a number from 2 to 4, and so one strictly between -1 and 1. */
      const vector x = ((vector)(drawn >> 12 | UINT64_C(1) << 62) - 3 + 0x1p-52) * outer;
      const vector size = (vector)((bits)x << 1 >> 1);
      store(out + at, x);
      if (!any_above(size, inner)) continue;
      for (int lane = 0; lane < LANES; lane++) {
        if (size[lane] > inner[lane]) list[count++] = (overhang){at + lane, (int)layer[lane]};
      }
    }
  }
  for (int p = 0; p < PARTS; p++) {
    for (int k = 0; k < 4; k++) memcpy(lines->word[k] + p * LANES, &word[p][k], sizeof(bits));
  }
  return count;
}
