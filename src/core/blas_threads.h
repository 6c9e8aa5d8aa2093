/* Keeps a threaded BLAS on one thread while tasks run. Its threads would compete with the
 * workers, and its rounding would depend on their number. */
#ifndef MAXSIM_BLAS_THREADS_H
#define MAXSIM_BLAS_THREADS_H

#include <stdbool.h>

void blas_threads_setup(void);

/* Whether several threads may call the BLAS at once. */
bool blas_is_reentrant(void);

/* Returns the setting to hand to blas_threads_restore(). */
int blas_threads_pin(void);
void blas_threads_restore(int threads);

#endif
