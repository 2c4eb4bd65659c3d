#include "fem/kernel.h"

#include <stdlib.h>

int TgKernelsAvailable(const TgKernel *kernels[3])
{
  int count = 0;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512dq") && !getenv("THINGAP_NO_AVX512"))
    kernels[count++] = &TG_KERNEL_AVX512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) kernels[count++] = &TG_KERNEL_AVX2;
#endif
  kernels[count++] = &TG_KERNEL_PORTABLE;
  return count;
}

/* Twelve derivatives and three values from each node but the first, there and back; the equations; the
 * frames. */
double TgKernelFlops(const TgRule *rule)
{
  return rule->point_count * (2 * 2 * 15 * (rule->node_count - 1) + 118.0) + 38.0 * rule->node_count;
}
