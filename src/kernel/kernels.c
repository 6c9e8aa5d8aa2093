#include "kernel/kernels.h"

#include <string.h>

const kernel_set *kernels = &kernels_baseline;

const kernel_set *kernels_available(int index) {
  const kernel_set *sets[4] = {&kernels_baseline, NULL, NULL, NULL};
#if defined(KERNELS_X86)
  /* These also ask whether the system saves the wide registers. */
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) sets[1] = &kernels_avx2;
  if (sets[1] && __builtin_cpu_supports("avx512f")) sets[2] = &kernels_avx512;
#elif defined(KERNELS_NEON)
  sets[1] = &kernels_neon;
#endif
  return index >= 0 && index < 4 ? sets[index] : NULL;
}

bool kernels_choose(const char *name) {
  const kernel_set *found = NULL, *set;
  for (int i = 0; (set = kernels_available(i)); i++) {
    if (!name || strcmp(name, set->name) == 0) found = set;
  }
  if (found) kernels = found;
  return found != NULL;
}
