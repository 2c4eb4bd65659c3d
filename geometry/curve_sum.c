/* The sum or difference of two curves, piece by piece between the breaks of both. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/status.h"
#include "geometry/curve_private.h"

TgStatus TgMergeBreaks(int first_count, const double *first, int second_count, const double *second,
                       double tolerance, int *count, double **breaks)
{
  double *const merged = *breaks = calloc((size_t)first_count + (size_t)second_count + 1, sizeof *merged);
  *count = 0;
  if (!merged) return TgOutOfMemory();
  for (int i = 1, j = 1; i <= first_count; i++) {
    for (; j < second_count && second[j] < first[i] - tolerance; j++)
      if (second[j] > first[i - 1] + tolerance) merged[++*count] = second[j];
    merged[++*count] = first[i];
  }
  return TG_OK;
}

static char *SumText(const char *first, int sign, const char *second)
{
  const size_t size = strlen(first) + strlen(second) + sizeof "+()";
  char *const text = malloc(size);
  if (text) (void)snprintf(text, size, *second ? "%s%c(%s)" : "%s", first, sign < 0 ? '-' : '+', second);
  return text;
}

/* What a curve adds to the sum around x. Beside corners a flat curve is a line, so that lines stay lines. */
static TgPiece Term(const TgCurve *curve, double x, TgSeamRule rule)
{
  if (!curve) return (TgPiece){.right = 1};
  if (rule == TG_MAY_HAVE_CORNERS && TgCurveIsFlat(curve))
    return (TgPiece){.right = 1, .line = {curve->minimum.value, curve->minimum.value}};
  return curve->pieces[TgCurvePieceAt(curve, x)];
}

static TgStatus AddTerms(const TgPiece *a, int sign, const TgPiece *b, const TgFourier *fourier, TgPiece *sum)
{
  for (int end = 0; end < 2; end++) {
    const double x = TgPiecePlace(sum, end);
    sum->line[end] = TgPieceLineAt(a, x) + sign * TgPieceLineAt(b, x);
  }
  sum->fourier = fourier;
  return TgFormulaSum(a->formula, sign, b->formula, &sum->formula);
}

static const TgFourier *FourierTerm(const TgCurve *curve, TgSeamRule rule)
{
  return curve && !(rule == TG_MAY_HAVE_CORNERS && TgCurveIsFlat(curve)) ? curve->fourier : NULL;
}

TgStatus TgCurveOfSum(TgCurveRole role, const TgCurve *first, int sign, const TgCurve *second,
                      TgCurve **curve)
{
  const TgCurve *const other = second ? second : first;
  const TgSeamRule rule = first->has_corners || other->has_corners ? TG_MAY_HAVE_CORNERS : TG_IS_PERIODIC;
  TgCurve *const draft = TgCurveBegin(role);
  draft->text = SumText(first->text, sign, second ? second->text : "");
  draft->size = fmax(first->size, other->size);
  int count;
  double *breaks;
  TgStatus status = TgMergeBreaks(first->piece_count, first->breaks, other->piece_count, other->breaks,
                                  TG_SAME_PLACE, &count, &breaks);
  if (!status)
    status = TgFourierSum(FourierTerm(first, rule), sign, FourierTerm(second, rule), &draft->fourier);
  for (int i = 0; i < count && !status; i++) {
    const double middle = (breaks[i] + breaks[i + 1]) / 2;
    const TgPiece a = Term(first, middle, rule), b = Term(second, middle, rule);
    status = AddTerms(&a, sign, &b, draft->fourier, TgCurveAppendPiece(draft, breaks[i + 1]));
  }
  free(breaks);
  return TgCurveFinish(status, draft, rule, curve);
}
