/* One pass of a Fourier transform. Part of vector.h. */

#define MAX_RADIX 10

typedef struct {
  vector re, im;
} complex_vector;

INLINE complex_vector plus(complex_vector a, complex_vector b) {
  return (complex_vector){a.re + b.re, a.im + b.im};
}

INLINE complex_vector minus(complex_vector a, complex_vector b) {
  return (complex_vector){a.re - b.re, a.im - b.im};
}

INLINE complex_vector plus_scaled(complex_vector a, double factor, complex_vector b) {
  return (complex_vector){fused(spread(factor), b.re, a.re), fused(spread(factor), b.im, a.im)};
}

/* Times -i factor. */
INLINE complex_vector turned_back(double factor, complex_vector a) {
  return (complex_vector){factor * a.im, -factor * a.re};
}

/* Output k and its mirror image share their two halves. */
INLINE void mirrored(complex_vector even, complex_vector odd, complex_vector *k,
                     complex_vector *mirror) {
  *k = plus(even, odd);
  *mirror = minus(even, odd);
}

INLINE void small_transform(int radix, complex_vector *x) {
  /* cppcheck-suppress uninitvar ; no radix is 0 */
  const complex_vector first = x[0];
  if (radix == 2) {
    mirrored(first, x[1], &x[0], &x[1]);
    return;
  }
  const complex_vector sum = plus(x[1], x[radix - 1]), difference = minus(x[1], x[radix - 1]);
  if (radix == 3) {
    x[0] = plus(first, sum);
    mirrored(plus_scaled(first, -0.5, sum), turned_back(0.86602540378443864676, difference), &x[1],
             &x[2]);
  } else if (radix == 4) {
    const complex_vector middle = x[2];
    mirrored(plus(first, middle), sum, &x[0], &x[2]);
    mirrored(minus(first, middle), turned_back(1, difference), &x[1], &x[3]);
  } else {
    /* The cosines and sines of one and two fifths of a turn. */
    const double c1 = 0.30901699437494742410, c2 = -0.80901699437494742410;
    const double s1 = 0.95105651629515357212, s2 = 0.58778525229247312917;
    const complex_vector inner_sum = plus(x[2], x[3]), inner_difference = minus(x[2], x[3]);
    x[0] = plus(first, plus(sum, inner_sum));
    mirrored(plus_scaled(plus_scaled(first, c1, sum), c2, inner_sum),
             turned_back(s1, plus_scaled(difference, s2 / s1, inner_difference)), &x[1], &x[4]);
    mirrored(plus_scaled(plus_scaled(first, c2, sum), c1, inner_sum),
             turned_back(s2, plus_scaled(difference, -s1 / s2, inner_difference)), &x[2], &x[3]);
  }
}

/* From the even and the odd terms. With an odd half, Good's order needs no rotation between. */
INLINE void double_transform(int half, complex_vector *x) {
  complex_vector even[MAX_RADIX / 2], odd[MAX_RADIX / 2];
  UNROLLED
  for (int k = 0; k < half; k++) {
    even[k] = x[2 * k];
    odd[k] = x[(2 * k + (half == 4 ? 1 : half)) % (2 * half)];
  }
  small_transform(half, even);
  small_transform(half, odd);
  if (half == 4) {
    const double root = 0.70710678118654752440;
    odd[1] = plus_scaled(turned_back(root, odd[1]), root, odd[1]);
    odd[2] = turned_back(1, odd[2]);
    odd[3] = plus_scaled(turned_back(root, odd[3]), -root, odd[3]);
  }
  UNROLLED
  for (int k = 0; k < half; k++) {
    const int swap = half != 4 && k % 2 ? half : 0;
    mirrored(even[k], odd[k], &x[k + swap], &x[k + half - swap]);
  }
}

INLINE complex_vector twiddled(const fourier_pass *pass, size_t at, complex_vector x) {
  const vector cosine = spread(pass->cosine[at]), sine = spread(pass->sine[at]);
  return (complex_vector){fused(cosine, x.re, -(sine * x.im)), fused(cosine, x.im, sine * x.re)};
}

/* Hides a sum from the compiler, which would keep a counter on the stack for every address. */
INLINE size_t stepped(size_t at, size_t by) {
  at += by;
  __asm__("" : "+r"(at));
  return at;
}

INLINE void fourier_with(fourier_pass pass, int radix, bool turning) {
  const size_t run = (size_t)pass.done * KERNEL_LINES, groups = pass.length / pass.done / radix;
  const size_t in_step = pass.apart ? pass.apart : groups * run;
  const size_t out_step = pass.apart ? pass.apart : run, out_group = pass.apart ? run : radix * run;
  for (size_t j = 0; j < groups; j++) {
    for (size_t q = 0; q < run; q += LANES) {
      complex_vector x[MAX_RADIX];
      size_t at = j * run + q, turn = 0;
      UNROLLED
      for (int k = 0; k < radix; k++, at = stepped(at, in_step))
        x[k] = (complex_vector){load(pass.re + at), load(pass.im + at)};
      if (radix > 5) {
        double_transform(radix / 2, x);
      } else {
        small_transform(radix, x);
      }
      at = j * out_group + q;
      __asm__ volatile("" : "+r"(turn));
      UNROLLED
      for (int k = 0; k < radix; k++, at = stepped(at, out_step)) {
        if (k > 0 && turning) x[k] = twiddled(&pass, turn = stepped(turn, j * pass.done), x[k]);
        store(pass.out_re + at, x[k].re);
        store(pass.out_im + at, x[k].im);
      }
    }
  }
}

KERNEL void fourier(const fourier_pass *pass) {
  switch (pass->radix) {
  case 2:
    fourier_with(*pass, 2, true);
    break;
  case 3:
    fourier_with(*pass, 3, true);
    break;
  case 4:
    fourier_with(*pass, 4, true);
    break;
  case 5:
    fourier_with(*pass, 5, true);
    break;
  case 6:
    fourier_with(*pass, 6, true);
    break;
  case 8:
    /* The twiddles of a last pass are all 1, and this is the usual last radix. */
    if (pass->done * 8 == pass->length) {
      fourier_with(*pass, 8, false);
    } else {
      fourier_with(*pass, 8, true);
    }
    break;
  default:
    fourier_with(*pass, 10, true);
  }
}
