#include "fem/element/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define TG_LANES 8
typedef double Lanes __attribute__((vector_size(64), aligned(8)));

static inline void LoadPairs(double *const *nodes, int at, Lanes *pair)
{
  __m512d sides[2]; /* the pairs of the even nodes, and of the odd ones */
  for (int i = 0; i < 2; i++) {
    sides[i] = _mm512_castpd128_pd512(_mm_loadu_pd(nodes[i] + at));
    sides[i] = _mm512_insertf64x2(sides[i], _mm_loadu_pd(nodes[i + 2] + at), 1);
    sides[i] = _mm512_insertf64x2(sides[i], _mm_loadu_pd(nodes[i + 4] + at), 2);
    sides[i] = _mm512_insertf64x2(sides[i], _mm_loadu_pd(nodes[i + 6] + at), 3);
  }
  pair[0] = _mm512_unpacklo_pd(sides[0], sides[1]);
  pair[1] = _mm512_unpackhi_pd(sides[0], sides[1]);
}

static inline void AddPairs(const Lanes *pair, int at, double *const *nodes)
{
  const __m512d sides[2] = {_mm512_unpacklo_pd(pair[0], pair[1]), _mm512_unpackhi_pd(pair[0], pair[1])};
  for (int i = 0; i < 2; i++) {
    *(__m128d_u *)(nodes[i] + at) += _mm512_castpd512_pd128(sides[i]);
    *(__m128d_u *)(nodes[i + 2] + at) += _mm512_extractf64x2_pd(sides[i], 1);
    *(__m128d_u *)(nodes[i + 4] + at) += _mm512_extractf64x2_pd(sides[i], 2);
    *(__m128d_u *)(nodes[i + 6] + at) += _mm512_extractf64x2_pd(sides[i], 3);
  }
}

#include "fem/element/kernel_double.h"

const TgKernel TG_KERNEL_AVX512 = {"AVX-512", Sweep, TgApplySingleAvx2, Eliminate, Gram};
#endif
