#define TG_LANES 8
#include "fem/kernel_body.h"

const TgKernel TG_KERNEL_AVX512 = {"AVX-512", Apply, Matrices, Diagonals};
