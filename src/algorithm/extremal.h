/* Simulation by extremal functions: Dombry, Engelke and Oesting (2016), Algorithm 2. */
#ifndef MAXSIM_EXTREMAL_H
#define MAXSIM_EXTREMAL_H

#include "algorithm/algorithm.h"

/* Exact at the first `steps` sites. Without `screen`, every proposal is drawn whole. */
const algorithm *extremal_new(job *work, const model *law, int steps, bool screen);

#endif
