#include "fem/element/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define TG_LANES 8
typedef float Lanes __attribute__((vector_size(32), aligned(4)));
typedef float Real;
typedef TgSingleVector Vector;

static inline Lanes Load(const double *entries)
{
  return _mm256_set_m128(_mm256_cvtpd_ps(_mm256_loadu_pd(entries + 4)),
                         _mm256_cvtpd_ps(_mm256_loadu_pd(entries)));
}

/* The pairs of two nodes. */
static inline __m128 LoadTwo(float *const *nodes, int at)
{
  return _mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(nodes[0] + at)), (const __m64 *)(nodes[1] + at));
}

static inline void LoadPairs(float *const *nodes, int at, Lanes *pair)
{
  const __m256 first = _mm256_set_m128(LoadTwo(nodes + 4, at), LoadTwo(nodes, at));
  const __m256 second = _mm256_set_m128(LoadTwo(nodes + 6, at), LoadTwo(nodes + 2, at));
  pair[0] = _mm256_shuffle_ps(first, second, _MM_SHUFFLE(2, 0, 2, 0));
  pair[1] = _mm256_shuffle_ps(first, second, _MM_SHUFFLE(3, 1, 3, 1));
}

/* One after the other, since the two may be the same node. */
static inline void AddTwo(__m128 pairs, int at, float *const *nodes)
{
  for (int i = 0; i < 2; i++, pairs = _mm_movehl_ps(pairs, pairs))
    _mm_storeu_si64(nodes[i] + at, _mm_castps_si128(pairs + _mm_castsi128_ps(_mm_loadu_si64(nodes[i] + at))));
}

static inline void AddPairs(const Lanes *pair, int at, float *const *nodes)
{
  const __m256 sides[2] = {_mm256_unpacklo_ps(pair[0], pair[1]), _mm256_unpackhi_ps(pair[0], pair[1])};
  for (int i = 0; i < 2; i++) {
    AddTwo(_mm256_castps256_ps128(sides[i]), at, nodes + 2 * i);
    AddTwo(_mm256_extractf128_ps(sides[i], 1), at, nodes + 4 + 2 * i);
  }
}

#include "fem/element/kernel_body.h"

void TgApplySingleAvx2(const TgBatches *batches, TgSingleVector in, TgSingleVector out)
{
  Sweep(batches, in, NULL, out, NULL);
}
#endif
