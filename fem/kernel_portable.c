#define TG_LANES 2
#include "fem/kernel_body.h"

const TgKernel TG_KERNEL_PORTABLE = {"portable", Apply, Matrices, Diagonals};
