/* Hints to the compiler. */
#ifndef MAXSIM_HINTS_H
#define MAXSIM_HINTS_H

#define PRAGMA(text) _Pragma(#text)
#ifdef _OPENMP
#define SIMD PRAGMA(omp simd)
#define SIMD_SUM(total) PRAGMA(omp simd reduction(+ : total))
#else
#define SIMD
#define SIMD_SUM(total)
#endif

/* Small arrays stay in registers only if their loops are unrolled. */
#if defined(__clang__)
#define UNROLLED PRAGMA(unroll)
#elif __GNUC__ >= 8
#define UNROLLED PRAGMA(GCC unroll 16)
#else
#define UNROLLED
#endif

/* For a function whose loops vanish when an argument is a constant. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

#endif
