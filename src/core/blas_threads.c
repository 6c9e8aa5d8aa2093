#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* RTLD_DEFAULT */
#endif
#include "core/blas_threads.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

static int (*get_threads)(void);
static void (*set_threads)(int);
static int (*openblas_threading)(void);

/* BLIS counts in integers as wide as a pointer, unless it was built otherwise. */
static intptr_t (*blis_get)(void);
static void (*blis_set)(intptr_t);

static int get_blis_threads(void) {
  return (int)blis_get();
}

static void set_blis_threads(int threads) {
  blis_set(threads);
}

/* ISO C has no cast from an object pointer to a function pointer, hence the copy. */
static void find_function(const char *name, void *function) {
#if defined(_WIN32)
  /* Another BLAS takes the place of R's under the same file name. */
  const HMODULE library = GetModuleHandleA("Rblas.dll");
  const FARPROC address = library ? GetProcAddress(library, name) : NULL;
#elif defined(RTLD_DEFAULT)
  const void *address = dlsym(RTLD_DEFAULT, name);
#else
  const void *address = NULL;
  (void)name;
#endif
  memcpy(function, &address, sizeof address);
}

void blas_threads_setup(void) {
  static const char *const controls[][2] = {
      {"flexiblas_get_num_threads", "flexiblas_set_num_threads"},
      {"openblas_get_num_threads", "openblas_set_num_threads"},
      {"MKL_Get_Max_Threads", "MKL_Set_Num_Threads"}};
  for (size_t i = 0; i < sizeof controls / sizeof controls[0] && !set_threads; i++) {
    find_function(controls[i][0], &get_threads);
    if (get_threads) find_function(controls[i][1], &set_threads);
  }
  find_function("bli_thread_get_num_threads", &blis_get);
  find_function("bli_thread_set_num_threads", &blis_set);
  if (!set_threads && blis_get && blis_set) {
    get_threads = get_blis_threads;
    set_threads = set_blis_threads;
  }
  find_function("openblas_get_parallel", &openblas_threading);
}

/* A sequential build of OpenBLAS may share its buffers without a lock. */
bool blas_is_reentrant(void) {
  return !openblas_threading || openblas_threading() != 0;
}

int blas_threads_pin(void) {
  const int threads = set_threads ? get_threads() : 1;
  if (threads > 1) set_threads(1);
  return threads;
}

void blas_threads_restore(int threads) {
  if (threads > 1) set_threads(threads);
}
