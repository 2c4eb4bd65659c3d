#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "geometry/curve_private.h"

static TgStatus WriteText(TgCurve *curve)
{
  const char *const formula = curve->formula ? curve->formula->text : "";
  const char *const fourier = curve->fourier ? curve->fourier->text : "";
  const size_t size = strlen(formula) + strlen(fourier) + sizeof "+()";
  curve->text = malloc(size);
  if (!curve->text) return TgOutOfMemory();
  (void)snprintf(curve->text, size, *formula && *fourier ? "%s+(%s)" : "%s%s", formula, fourier);
  return TG_OK;
}

/* Makes a curve of a formula and a Fourier series, and takes them over. */
static TgStatus Adopt(TgCurveRole role, TgFormula *formula, TgFourier *fourier, TgCurve **curve)
{
  TgCurve *made = flint_malloc(sizeof *made);
  *made = (TgCurve){.references = 1, .role = role, .formula = formula, .fourier = fourier};
  TgStatus status = WriteText(made);
  if (!status) status = TgCurveAdmit(made);
  if (!status) status = TgCurveFindSpans(made);
  if (status) TgCurveRelease(made);
  else *curve = made;
  return status;
}

TgStatus TgCurveOfFormula(TgCurveRole role, const char *formula, int count, const TgParameter *parameters,
                          TgCurve **curve)
{
  if (curve) *curve = NULL;
  if (!formula || !curve)
    return TgFail(TG_BAD_INPUT, "the formula and the place for the gap must not be NULL");
  TgFormula *parsed;
  const TgStatus status = TgFormulaParse(formula, count, parameters, &parsed);
  return status ? status : Adopt(role, parsed, NULL, curve);
}

TgStatus TgCurveOfFourier(TgCurveRole role, int modes, const double *cosines, const double *sines,
                          TgCurve **curve)
{
  *curve = NULL;
  TgFourier *fourier;
  const TgStatus status = TgFourierCreate(modes, cosines, sines, &fourier);
  return status ? status : Adopt(role, NULL, fourier, curve);
}

TgStatus TgCurveOfSum(TgCurveRole role, const TgCurve *first, int sign, const TgCurve *second,
                      TgCurve **curve)
{
  TgFormula *formula = NULL;
  TgFourier *fourier = NULL;
  *curve = NULL;
  TgStatus status = TgFormulaSum(first->formula, sign, second ? second->formula : NULL, &formula);
  if (!status) status = TgFourierSum(first->fourier, sign, second ? second->fourier : NULL, &fourier);
  if (!status) return Adopt(role, formula, fourier, curve);
  TgFormulaDestroy(formula);
  return status;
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
  TgFormulaDestroy(last->formula);
  TgFourierDestroy(last->fourier);
  free(last->text);
  free(last->cell_breaks);
  free(last->polynomials);
  free(last->span_breaks);
  flint_free(last);
}

void TgGapDestroy(TgGap *gap)
{
  TgCurveRelease(gap);
}

bool TgCurveIsFlat(const TgCurve *curve)
{
  return curve->flat;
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
