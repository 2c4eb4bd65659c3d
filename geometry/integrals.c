/* I_m, as the sum over cells of the integral of a Taylor model of h^-m. */
#include "base/status.h"
#include "geometry/taylor_model.h"

enum { GOAL_BITS = 45, MAX_HALVINGS = 8 };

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

static void AddIntegral(TgCover *cover, TgCell *cell, int m, int halvings, arb_t sum)
{
  arb_t mean;
  arb_init(mean);
  EncloseMean(cell, m, mean);
  if (arb_rel_accuracy_bits(mean) < GOAL_BITS && halvings < MAX_HALVINGS && TgCellSplit(cover, cell)) {
    AddIntegral(cover, cell->halves[0], m, halvings + 1, sum);
    AddIntegral(cover, cell->halves[1], m, halvings + 1, sum);
  } else {
    arb_mul_2exp_si(mean, mean, cell->scale + 1);
    arb_add(sum, sum, mean, TG_GAP_PRECISION);
  }
  arb_clear(mean);
}

TgStatus TgGapIntegral(const TgGap *gap, int m, TgEnclosure *integral)
{
  if (m < 1 || m > 3) return TgFail(TG_BAD_INPUT, "I_m is available for m = 1, 2 and 3, not %d", m);
  TgCover cover = TgCoverCreate(gap, TG_MODEL_TERMS, TG_GAP_PRECISION);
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
