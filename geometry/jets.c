/* Taylor jets of a gap at any x: short ones from its cells' polynomials, long ones from ball arithmetic. */
#include <math.h>

#include "base/intervals.h"
#include "geometry/curve_private.h"

enum { MAX_SHORT_JET = 8 };

void TgCurveAddFourierJet(const TgCurve *curve, const arb_t x, slong count, slong precision, arb_ptr jet)
{
  if (!curve->fourier) return;
  arb_ptr part = _arb_vec_init(count);
  TgFourierJet(curve->fourier, x, count, precision, part);
  _arb_vec_add(jet, jet, part, count, precision);
  _arb_vec_clear(part, count);
}

void TgCurveTaylorBall(const TgCurve *curve, const arb_t x, slong count, slong precision, arb_ptr taylor)
{
  if (count < 1) return;
  arb_t reduced;
  arb_init(reduced);
  if (curve->flat) {
    _arb_vec_zero(taylor, count);
    count = 1;
  } else {
    /* A formula is checked on [0, 1] only; the gap is its periodic continuation. */
    if (!arf_is_one(arb_midref(x))) arf_floor(arb_midref(reduced), arb_midref(x));
    arb_sub(reduced, x, reduced, precision);
  }
  if (curve->formula) TgFormulaJet(curve->formula, reduced, count, precision, taylor);
  else _arb_vec_zero(taylor, count);
  TgCurveAddFourierJet(curve, reduced, count, precision, taylor);
  arb_clear(reduced);
}

static void LongJet(const TgCurve *curve, double x, int count, double *taylor)
{
  arb_ptr jet = _arb_vec_init(count);
  arb_t ball;
  arb_init(ball);
  arb_set_d(ball, x);
  TgCurveTaylorBall(curve, ball, count, TG_CURVE_PRECISION + 2L * count, jet);
  for (int l = 0; l < count; l++) taylor[l] = arf_get_d(arb_midref(jet + l), ARF_RND_NEAR);
  arb_clear(ball);
  _arb_vec_clear(jet, count);
}

static void ShortJet(const TgCurve *curve, double x, int count, double *taylor)
{
  const int cell = TgFindInterval(curve->cell_count, curve->cell_breaks, x);
  const double left = curve->cell_breaks[cell], radius = (curve->cell_breaks[cell + 1] - left) / 2;
  const double t = (x - (left + radius)) / radius;
  double jet[MAX_SHORT_JET] = {0}, scale = 1;
  for (int j = TG_CELL_TERMS - 1; j >= 0; j--) {
    for (int l = MAX_SHORT_JET - 1; l > 0; l--) jet[l] = jet[l] * t + jet[l - 1];
    jet[0] = jet[0] * t + curve->polynomials[cell][j];
  }
  for (int l = 0; l < count; l++, scale /= radius) taylor[l] = jet[l] * scale;
}

void TgCurveTaylor(const TgCurve *curve, double x, int count, double *taylor)
{
  /* x = 1 becomes x = 0, so that the two ends agree to the bit. */
  x -= floor(x);
  if (count <= MAX_SHORT_JET) ShortJet(curve, x, count, taylor);
  else LongJet(curve, x, count, taylor);
}

TgEnclosure TgEnclosureOf(const arb_t ball)
{
  arf_t lower, upper;
  arf_init(lower);
  arf_init(upper);
  arb_get_interval_arf(lower, upper, ball, TG_CURVE_PRECISION);
  const TgEnclosure enclosure = {arf_get_d(arb_midref(ball), ARF_RND_NEAR), arf_get_d(lower, ARF_RND_FLOOR),
                                 arf_get_d(upper, ARF_RND_CEIL)};
  arf_clear(lower);
  arf_clear(upper);
  return enclosure;
}
