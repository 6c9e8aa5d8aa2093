#ifndef MAXSIM_ABORT_H
#define MAXSIM_ABORT_H

/* Signals a maxsim_error. Not for use inside a task. */
_Noreturn void abort_with(const char *message);

#endif
