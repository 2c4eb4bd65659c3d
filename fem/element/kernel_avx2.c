#include "fem/element/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define TG_LANES 4
typedef double Lanes __attribute__((vector_size(32), aligned(8)));

static inline void LoadPairs(double *const *nodes, int at, Lanes *pair)
{
  __m256d sides[2]; /* the pairs of the even nodes, and of the odd ones */
  for (int i = 0; i < 2; i++)
    sides[i] = _mm256_set_m128d(_mm_loadu_pd(nodes[i + 2] + at), _mm_loadu_pd(nodes[i] + at));
  pair[0] = _mm256_unpacklo_pd(sides[0], sides[1]);
  pair[1] = _mm256_unpackhi_pd(sides[0], sides[1]);
}

static inline void AddPairs(const Lanes *pair, int at, double *const *nodes)
{
  const __m256d sides[2] = {_mm256_unpacklo_pd(pair[0], pair[1]), _mm256_unpackhi_pd(pair[0], pair[1])};
  for (int i = 0; i < 2; i++) {
    *(__m128d_u *)(nodes[i] + at) += _mm256_castpd256_pd128(sides[i]);
    *(__m128d_u *)(nodes[i + 2] + at) += _mm256_extractf128_pd(sides[i], 1);
  }
}

#include "fem/element/kernel_double.h"

const TgKernel TG_KERNEL_AVX2 = {"AVX2", Sweep, TgApplySingleAvx2, Eliminate, Gram};
#endif
