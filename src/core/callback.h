/* A function of the host's. It may be called on the calling thread only, also inside a task. */
#ifndef MAXSIM_CALLBACK_H
#define MAXSIM_CALLBACK_H

#include "core/job.h"

typedef struct callback {
  /* Maps `given` numbers to `wanted` ones. If that fails, the job stops and they are all 1. */
  void (*call)(const struct callback *self, const double *in, size_t given, double *out,
               size_t wanted);
} callback;

#endif
