/* I_m, as the sum over cells of the integral of a Taylor model of h^-m. A line has a closed form. */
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

/* The mean of h^-m from h = a to b: log(b/a)/(b - a), 1/(ab) and (a + b)/(2 a^2 b^2). */
static void MeanOverLine(const TgPiece *piece, int m, arb_t mean)
{
  const slong precision = TG_CURVE_PRECISION;
  arb_ptr a = _arb_vec_init(3), b = a + 1, part = a + 2;
  arb_set_d(a, piece->line[0]);
  arb_set_d(b, piece->line[1]);
  if (arb_equal(a, b)) {
    arb_pow_ui(part, a, (ulong)m, precision);
    arb_one(mean);
  } else if (m == 1) {
    arb_sub(part, b, a, precision);
    arb_div(mean, b, a, precision);
    arb_log(mean, mean, precision);
  } else {
    arb_mul(part, a, b, precision);
    arb_pow_ui(part, part, (ulong)m - 1, precision);
    if (m == 2) arb_set_ui(mean, 2);
    else arb_add(mean, a, b, precision);
    arb_mul_2exp_si(mean, mean, -1);
  }
  arb_div(mean, mean, part, precision);
  _arb_vec_clear(a, 3);
}

static void AddPiece(const TgPiece *piece, int m, arb_t sum)
{
  arb_ptr mean = _arb_vec_init(3), left = mean + 1, width = mean + 2;
  if (TgPieceIsLine(piece)) MeanOverLine(piece, m, mean);
  else {
    TgCover cover = TgCoverCreate(piece, TG_MODEL_TERMS, TG_CURVE_PRECISION);
    for (int i = 0; i < cover.count; i++) AddIntegral(&cover, cover.cells[i], m, 0, mean);
    TgCoverDestroy(&cover);
  }
  arb_set_d(left, piece->left);
  arb_set_d(width, piece->right);
  arb_sub(width, width, left, TG_CURVE_PRECISION);
  arb_addmul(sum, mean, width, TG_CURVE_PRECISION);
  _arb_vec_clear(mean, 3);
}

TgStatus TgGapIntegral(const TgGap *gap, int m, TgEnclosure *integral)
{
  if (m < 1 || m > 3) return TgFail(TG_BAD_INPUT, "I_m is available for m = 1, 2 and 3, not %d", m);
  arb_t sum;
  arb_init(sum);
  for (int i = 0; i < gap->piece_count; i++) AddPiece(&gap->pieces[i], m, sum);
  *integral = TgEnclosureOf(sum);
  arb_clear(sum);
  if (integral->upper <= integral->lower * (1 + 1e-10)) return TG_OK;
  return TgFail(TG_FAILED, "I_%d could only be placed between %.10g and %.10g; simplify the gap", m,
                integral->lower, integral->upper);
}
