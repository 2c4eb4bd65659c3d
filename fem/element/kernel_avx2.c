#include "fem/element/kernel.h"

#if defined(__x86_64__)
#define TG_LANES 4
#include "fem/element/kernel_double.h"

const TgKernel TG_KERNEL_AVX2 = {"AVX2", Sweep, TgApplySingleAvx2, Eliminate, Gram};
#endif
