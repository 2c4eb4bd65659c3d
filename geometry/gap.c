#include <math.h>
#include <stdlib.h>

#include "base/status.h"
#include "geometry/gap_private.h"

/* Makes a gap of a formula or of a Fourier series, and takes it over. */
static TgStatus Adopt(TgFormula *formula, TgFourier *fourier, TgGap **gap)
{
  TgGap *made = flint_malloc(sizeof *made);
  *made = (TgGap){.formula = formula, .fourier = fourier};
  TgStatus status = TgGapAdmit(made);
  if (!status) status = TgGapFindPieces(made);
  if (status) TgGapDestroy(made);
  else *gap = made;
  return status;
}

TgStatus TgGapCreateFamilyMember(const char *formula, int count, const TgParameter *parameters, TgGap **gap)
{
  if (gap) *gap = NULL;
  if (!formula || !gap) return TgFail(TG_BAD_INPUT, "the formula and the place for the gap must not be NULL");
  TgFormula *parsed;
  const TgStatus status = TgFormulaParse(formula, count, parameters, &parsed);
  return status ? status : Adopt(parsed, NULL, gap);
}

TgStatus TgGapCreateFormula(const char *formula, TgGap **gap)
{
  return TgGapCreateFamilyMember(formula, 0, NULL, gap);
}

TgStatus TgGapCreateSine(double a, TgGap **gap)
{
  if (gap) *gap = NULL;
  if (!(a > 0) || isinf(a))
    return TgFail(TG_BAD_INPUT, "the smallest gap a is %g; it must be positive and finite, such as 0.2", a);
  return TgGapCreateFamilyMember("(1+a)/2+(1-a)/2*sin(2*pi*x)", 1, &(TgParameter){"a", a}, gap);
}

TgStatus TgGapCreateFourier(int modes, const double *cosines, const double *sines, TgGap **gap)
{
  *gap = NULL;
  TgFourier *fourier;
  const TgStatus status = TgFourierCreate(modes, cosines, sines, &fourier);
  return status ? status : Adopt(NULL, fourier, gap);
}

void TgGapDestroy(TgGap *gap)
{
  if (!gap) return;
  TgFormulaDestroy(gap->formula);
  TgFourierDestroy(gap->fourier);
  free(gap->cell_breaks);
  free(gap->polynomials);
  free(gap->piece_breaks);
  flint_free(gap);
}

const char *TgGapFormula(const TgGap *gap)
{
  return gap->formula ? gap->formula->text : gap->fourier->text;
}

TgEnclosure TgGapMinimum(const TgGap *gap)
{
  return gap->minimum;
}

TgEnclosure TgGapMaximum(const TgGap *gap)
{
  return gap->maximum;
}
