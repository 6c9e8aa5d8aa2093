/* Two doubles to a vector, which every 64-bit processor has. */
#define KERNEL_SET kernels_baseline
#define KERNEL_NAME "baseline"
#define LANES 2
#define TILE_VECTORS 2
#define TILE_COLUMNS 4
#include "kernel/vector.h"
