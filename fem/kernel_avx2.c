#define TG_LANES 4
#include "fem/kernel_body.h"

const TgKernel TG_KERNEL_AVX2 = {"AVX2", Apply, Matrices, Diagonals};
