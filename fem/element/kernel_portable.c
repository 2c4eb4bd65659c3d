#include "fem/element/kernel.h"

#define TG_LANES 2
typedef double Lanes __attribute__((vector_size(16), aligned(8)));

static inline void LoadPairs(double *const *nodes, int at, Lanes *pair)
{
  for (int i = 0; i < 2; i++) pair[i] = (Lanes){nodes[0][at + i], nodes[1][at + i]};
}

static inline void AddPairs(const Lanes *pair, int at, double *const *nodes)
{
  for (int lane = 0; lane < 2; lane++) *(Lanes *)(nodes[lane] + at) += (Lanes){pair[0][lane], pair[1][lane]};
}

#include "fem/element/kernel_double.h"

const TgKernel TG_KERNEL_PORTABLE = {"portable", Sweep, TgApplySinglePortable, Eliminate, Gram};
