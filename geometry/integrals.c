/* I_m, as the sum over cells of the integral of a Taylor model of h^-m. */
#include "base/status.h"
#include "geometry/taylor_model.h"

enum { MAX_HALVINGS = 6 };

static const double tolerance = 2.5e-14;

static bool IsTight(const arb_t ball)
{
  return arb_is_finite(ball) &&
         mag_get_d(arb_radref(ball)) <= tolerance * arf_get_d(arb_midref(ball), ARF_RND_NEAR);
}

static void EncloseMean(const TgCell *cell, int m, arb_t mean)
{
  TgModel model;
  TgModelInit(&model);
  TgModelSetDerivative(&model, cell, 0);
  TgModelRaise(&model, (ulong)m);
  TgModelInvert(&model);
  TgModelMean(&model, mean);
  TgModelClear(&model);
}

static void AddIntegral(const TgCover *cover, const TgCell *cell, int m, int halvings, arb_t sum)
{
  arb_t mean;
  arb_init(mean);
  EncloseMean(cell, m, mean);
  if (IsTight(mean) || halvings == MAX_HALVINGS || TgCellIsNarrowest(cell)) {
    arb_mul_2exp_si(mean, mean, cell->scale + 1);
    arb_add(sum, sum, mean, TG_CURVE_PRECISION);
  } else {
    for (int side = 0; side < 2; side++) {
      const double left = cell->centre + (side - 1) * cell->radius;
      TgCell *half = TgCellCreate(cover, left, left + cell->radius);
      AddIntegral(cover, half, m, halvings + 1, sum);
      TgCellDestroy(half);
    }
  }
  arb_clear(mean);
}

TgStatus TgGapIntegral(const TgGap *gap, int m, TgEnclosure *integral)
{
  if (m < 1 || m > 3) return TgFail(TG_BAD_INPUT, "I_m is available for m = 1, 2 and 3, not %d", m);
  TgCover cover = TgCoverCreate(gap, TG_MODEL_TERMS, TG_CURVE_PRECISION);
  arb_t sum;
  arb_init(sum);
  for (int i = 0; i < cover.count; i++) AddIntegral(&cover, cover.cells[i], m, 0, sum);
  *integral = TgEnclosureOf(sum);
  arb_clear(sum);
  TgCoverDestroy(&cover);
  if (integral->upper <= integral->lower * (1 + 1e-10)) return TG_OK;
  return TgFail(TG_FAILED, "I_%d could only be placed between %.10g and %.10g; simplify the gap", m,
                integral->lower, integral->upper);
}
