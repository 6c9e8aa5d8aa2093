/* A number that changes when a nested list is edited. */
#include <math.h>
#include <string.h>

#include "r/entries.h"
#include "r/unpack.h"

/* A long vector is sampled, so that a call on a large sampler does not read all of it. */
enum { SAMPLED = 1024, DEEPEST = 8 };

static uint32_t mix(uint32_t hash, uint32_t word) {
  hash = (hash ^ word) * UINT32_C(0x9e3779b1);
  return hash ^ (hash >> 15);
}

/* About six digits: a file saved as text does not keep the last bits. */
static uint32_t leading_bits(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return isnan(x) ? 1 : (uint32_t)((bits + (UINT64_C(1) << 31)) >> 32);
}

static uint32_t absorb(uint32_t hash, SEXP x, int depth) {
  if (!Rf_isVector(x) || depth > DEEPEST) return mix(hash, 0);
  const R_xlen_t length = Rf_xlength(x);
  hash = mix(mix(hash, (uint32_t)TYPEOF(x)), (uint32_t)length);
  for (R_xlen_t i = 0; i < length; i += 1 + length / SAMPLED) {
    switch (TYPEOF(x)) {
    case VECSXP:
      hash = absorb(hash, VECTOR_ELT(x, i), depth + 1);
      break;
    case REALSXP:
      hash = mix(hash, leading_bits(REAL_ELT(x, i)));
      break;
    case INTSXP:
      hash = mix(hash, (uint32_t)INTEGER_ELT(x, i));
      break;
    case LGLSXP:
      hash = mix(hash, (uint32_t)LOGICAL_ELT(x, i));
      break;
    case STRSXP:
      for (const char *c = CHAR(STRING_ELT(x, i)); *c; c++) hash = mix(hash, (unsigned char)*c);
      break;
    default:
      return hash;
    }
  }
  return hash;
}

SEXP r_fingerprint(job *work, SEXP request) {
  (void)work;
  return Rf_ScalarReal(absorb(1, entry(request, "content"), 0));
}
