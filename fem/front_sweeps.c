/* Forward and backward substitution with the factor of fronts.c. */
#include "base/vector_clones.h"
#include "fem/fronts.h"
#include "fem/unknowns.h"

#include <string.h>

static double *Entries(const TgFronts *fronts, const TgFront *front, int32_t i, double *x)
{
  return x + TG_FIELDS * (size_t)fronts->order[fronts->indices[front->indices + (size_t)i]];
}

static inline void Forward(const float *column, size_t n, size_t e, double *restrict z)
{
  for (size_t j = 0; j < e; column += TgColumnLength(n, j++)) {
    const double pivot = z[j] * column[j % TG_ROW_GROUP];
    double *const rows = z + j - j % TG_ROW_GROUP;
    for (size_t i = 0; i < TgColumnLength(n, j); i += TG_ROW_GROUP)
#pragma GCC unroll 1
      for (size_t lane = i; lane < i + TG_ROW_GROUP; lane++) rows[lane] -= pivot * column[lane];
    z[j] = pivot;
  }
}

static inline void Backward(const float *column, size_t n, size_t e, double *restrict z)
{
  for (size_t j = e; j-- > 0;) {
    const double *const rows = z + j - j % TG_ROW_GROUP, given = z[j];
    double sums[TG_ROW_GROUP] = {0};
    column -= TgColumnLength(n, j);
    z[j] = 0;
    for (size_t i = TgColumnLength(n, j); i > 0; i -= TG_ROW_GROUP)
#pragma GCC unroll 1
      for (size_t lane = 0; lane < TG_ROW_GROUP; lane++)
        sums[lane] += column[i - TG_ROW_GROUP + lane] * rows[i - TG_ROW_GROUP + lane];
    const double sum =
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    z[j] = (given - sum) * column[j % TG_ROW_GROUP];
  }
}

TG_VECTOR_CLONES static void Sweep(const TgFronts *fronts, const TgFront *front, bool forward, double *x)
{
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  double *const z = fronts->work;
  for (int32_t i = 0; i < front->size; i++)
    memcpy(z + TG_FIELDS * i, Entries(fronts, front, i, x), sizeof(TgState));
  if (forward) Forward(fronts->factor + front->factor, n, e, z);
  else Backward(fronts->factor + front->factor_end, n, e, z);
  for (int32_t i = 0; i < (forward ? front->size : front->eliminated); i++)
    memcpy(Entries(fronts, front, i, x), z + TG_FIELDS * i, sizeof(TgState));
}

void TgFrontsForward(const TgFronts *fronts, double *x)
{
  for (int32_t f = 0; f < fronts->front_count; f++) Sweep(fronts, &fronts->fronts[f], true, x);
}

void TgFrontsBackward(const TgFronts *fronts, double *x)
{
  for (int32_t f = fronts->front_count - 1; f >= 0; f--) Sweep(fronts, &fronts->fronts[f], false, x);
}
