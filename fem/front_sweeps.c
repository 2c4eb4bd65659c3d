/* Forward and backward substitution with the factor of fronts.c. */
#include "base/vector_clones.h"
#include "fem/fronts.h"
#include "fem/unknowns.h"

#include <string.h>

static double *Entries(const TgFronts *fronts, const TgFront *front, int32_t i, double *x)
{
  return x + TG_FIELDS * (size_t)fronts->order[fronts->indices[front->indices + (size_t)i]];
}

TG_VECTOR_CLONES static void Sweep(const TgFronts *fronts, const TgFront *front, bool forward, double *x)
{
  enum { WIDTH = 8 };
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  double *const restrict z = fronts->work;
  for (int32_t i = 0; i < front->size; i++)
    memcpy(z + TG_FIELDS * i, Entries(fronts, front, i, x), sizeof(TgState));
  for (size_t k = 0; k < e; k++) {
    const size_t j = forward ? k : e - 1 - k;
    const float *const column = fronts->factor + front->factor + j * n - j * (j + 1) / 2;
    if (forward) {
      const double pivot = z[j] *= column[j];
      for (size_t i = j + 1; i < n; i++) z[i] -= pivot * column[i];
      continue;
    }
    double sums[WIDTH] = {0}, sum = 0;
    size_t i = n;
    for (; i > j + WIDTH; i -= WIDTH)
      for (size_t lane = 0; lane < WIDTH; lane++)
        sums[lane] += column[i - WIDTH + lane] * z[i - WIDTH + lane];
    for (; i > j + 1; i--) sum += column[i - 1] * z[i - 1];
    sum += ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    z[j] = (z[j] - sum) * column[j];
  }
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
