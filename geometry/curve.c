#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "geometry/curve_private.h"

TgStatus TgCurveOfPlainFormula(TgCurveRole role, const char *formula, int count,
                               const TgParameter *parameters, TgCurve **curve)
{
  TgFormula *parsed;
  TgStatus status = TgFormulaParse(formula, count, parameters, &parsed);
  if (status) return status;
  TgCurve *const draft = TgCurveBegin(role);
  draft->text = strdup(parsed->text);
  const TgSeamRule rule = TgFormulaFirstSwitch(parsed) < 0 ? TG_MUST_BE_PERIODIC : TG_MAY_HAVE_CORNERS;
  status = TgCurveFinish(TgCurveAppendBranches(draft, parsed), draft, rule, curve);
  TgFormulaDestroy(parsed);
  return status;
}

TgStatus TgCurveOfFourier(TgCurveRole role, int modes, const double *cosines, const double *sines,
                          TgCurve **curve)
{
  TgCurve *const draft = TgCurveBegin(role);
  const TgStatus status = TgFourierCreate(modes, cosines, sines, &draft->fourier);
  if (!status) draft->text = strdup(draft->fourier->text);
  TgCurveAppendPiece(draft, 1)->fourier = draft->fourier;
  return TgCurveFinish(status, draft, TG_IS_PERIODIC, curve);
}

TgStatus TgGapCreateFormula(const char *formula, TgGap **gap)
{
  return TgCurveOfFormula(TG_CURVE_GAP, formula, 0, NULL, gap);
}

TgStatus TgGapCreateSine(double a, TgGap **gap)
{
  if (gap) *gap = NULL;
  if (!(a > 0) || isinf(a))
    return TgFail(TG_BAD_INPUT, "the smallest gap a is %g; it must be positive and finite, such as 0.2", a);
  return TgCurveOfFormula(TG_CURVE_GAP, "(1+a)/2+(1-a)/2*sin(2*pi*x)", 1, &(TgParameter){"a", a}, gap);
}

const TgCurve *TgCurveRetain(const TgCurve *curve)
{
  if (curve) atomic_fetch_add(&((TgCurve *)curve)->references, 1);
  return curve;
}

void TgCurveRelease(const TgCurve *curve)
{
  TgCurve *const last = (TgCurve *)curve;
  if (!last || atomic_fetch_sub(&last->references, 1) > 1) return;
  for (int i = 0; i < last->piece_count; i++) TgPieceClear(&last->pieces[i]);
  TgFourierDestroy(last->fourier);
  free(last->text);
  flint_free(last->pieces);
  flint_free(last->breaks);
  flint_free(last->span_breaks);
  flint_free(last);
}

void TgGapDestroy(TgGap *gap)
{
  TgCurveRelease(gap);
}

bool TgCurveIsFlat(const TgCurve *curve)
{
  return !curve->has_corners && curve->pieces->degree == 0;
}

const char *TgCurveFormula(const TgCurve *curve)
{
  return curve->text;
}

TgEnclosure TgCurveMinimum(const TgCurve *curve)
{
  return curve->minimum;
}

TgEnclosure TgCurveMaximum(const TgCurve *curve)
{
  return curve->maximum;
}
