#include "fem/element/kernel.h"

#define TG_LANES 2
#include "fem/element/kernel_double.h"

const TgKernel TG_KERNEL_PORTABLE = {"portable", Sweep, TgApplySinglePortable, Eliminate, Gram};
