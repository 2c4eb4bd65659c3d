#include "fem/element/kernel.h"

#define TG_LANES 4
typedef float Lanes __attribute__((vector_size(16), aligned(4)));
typedef float Real;
typedef TgSingleVector Vector;

static inline Lanes Load(const double *entries)
{
  return (Lanes){(float)entries[0], (float)entries[1], (float)entries[2], (float)entries[3]};
}

static inline void LoadPairs(float *const *nodes, int at, Lanes *pair)
{
  for (int i = 0; i < 2; i++)
    pair[i] = (Lanes){nodes[0][at + i], nodes[1][at + i], nodes[2][at + i], nodes[3][at + i]};
}

static inline void AddPairs(const Lanes *pair, int at, float *const *nodes)
{
  for (int lane = 0; lane < TG_LANES; lane++)
    for (int i = 0; i < 2; i++) nodes[lane][at + i] += pair[i][lane];
}

#include "fem/element/kernel_body.h"

void TgApplySinglePortable(const TgBatches *batches, TgSingleVector in, TgSingleVector out)
{
  Sweep(batches, in, NULL, out, NULL);
}
