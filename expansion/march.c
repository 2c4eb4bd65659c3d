#include "expansion/march.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/status.h"
#include "geometry/gap.h"

/* Near the tolerance, the error of a panel varies as about this power of its width. */
static const double ERROR_EXPONENT = 24;
static const double SMALLEST_WIDTH = 1e-13;
enum { REJECTIONS_BEFORE_SCOUTING = 6 };

/* A spectrum that is small and has stopped falling is the round-off of the gap's jets. Where a term is tiny,
 * that can be the round-off of its largest size. All three are relative to the size on this panel. */
static bool IsNoise(double middle, double tail, long double largest)
{
  return tail < 2e-15 || (tail > 0.05 * middle && (tail < 1e-8 || tail < 1e-14 * largest));
}

static void Judge(TgVerdict *verdict, TgSpectrum spectrum, long double least_square,
                  long double largest_square, double tolerance)
{
  if (!isfinite(spectrum.whole + spectrum.tail)) {
    verdict->has_overflowed = true;
    return;
  }
  const long double size = fmaxl(sqrtl(fmaxl(spectrum.whole, least_square)), DBL_MIN / DBL_EPSILON);
  const double middle = (double)(sqrtl(spectrum.middle) / size), tail = (double)(sqrtl(spectrum.tail) / size);
  double expected = tail;
  if (IsNoise(middle, tail, sqrtl(largest_square) / size))
    expected = fmin(middle * cbrt(middle), 1e-3 * tolerance); /* extrapolated from degree 23 to 31 */
  if (expected > tolerance) verdict->is_resolved = false;
  verdict->excess = fmax(verdict->excess, expected / tolerance);
}

void TgVerdictAddTerm(TgVerdict *verdict, const TgPanel *panel, int k, const TgPanelTerm *term,
                      double tolerance, TgTermSpectra *spectra)
{
  /* Where the wall is flat, derivatives in x vanish: there they are measured against these. */
  static const TgQuantity parents[TG_QUANTITY_COUNT] = {
      [TG_PSI_Y] = TG_PSI_Y,  [TG_PSI_XY] = TG_PSI_Y,   [TG_PSI_XXY] = TG_PSI_Y,
      [TG_PSI_YY] = TG_PSI_Y, [TG_PSI_XYY] = TG_PSI_YY, [TG_PRESSURE] = TG_PSI_YY};
  for (int q = 0; q < TG_QUANTITY_COUNT; q++) {
    spectra->latest[q] = TgPanelSpectrum(panel, 2 * k + 4, term->quantity[q]);
    spectra->largest_square[q] = fmaxl(spectra->largest_square[q], spectra->latest[q].whole);
  }
  for (int q = 0; q < TG_QUANTITY_COUNT; q++) {
    const long double largest = spectra->largest_square[q];
    const long double least = fmaxl(1e-6L * spectra->latest[parents[q]].whole, 1e-40L * largest);
    Judge(verdict, spectra->latest[q], least, largest, tolerance);
  }
}

/* The end of the first of the fewest equal panels, no wider than width, from left to end. */
static double NextBreak(double left, double end, double width)
{
  const double count = ceil((end - left) / width);
  return count <= 1 ? end : left + (end - left) / count;
}

static double WidthFactor(TgVerdict verdict)
{
  const double factor = 0.95 * pow(fmax(verdict.excess, DBL_MIN), -1 / ERROR_EXPONENT);
  return verdict.is_resolved ? fmin(factor, 2) : fmin(factor, 0.85);
}

static TgStatus CheckProgress(const TgMarch *march, int order, TgVerdict verdict, double x, double width,
                              int panel_count)
{
  if (verdict.has_overflowed)
    return TgFail(TG_FAILED,
                  "the series to order %d overflows near x = %.6g; use a lower order or a smoother gap",
                  order, x);
  if (width < SMALLEST_WIDTH)
    return TgFail(TG_FAILED, "the series to order %d cannot be resolved near x = %.6g; use a smoother gap",
                  order, x);
  if (panel_count >= march->max_panels)
    return TgFail(TG_FAILED,
                  "the series to order %d needs more than the limit of %d panels; use a lower order or a "
                  "smoother gap",
                  order, march->max_panels);
  return TG_OK;
}

static TgVerdict Attempt(const TgMarch *march, TgPanel *panel, double left, double right)
{
  TgVerdict verdict = {.is_resolved = true};
  TgPanelPlace(panel, march->input, left, right, TgRecursionJetLength(march->max_k));
  march->attempt(march->context, panel, &verdict);
  return verdict;
}

/* Learns how large the terms get, by a look at the whole period and at its narrowest piece. */
static void Scout(const TgMarch *march, TgPanel *panel)
{
  const double *pieces;
  const int piece_count = TgGapPieces(march->input->gap, &pieces);
  int narrowest = 0;
  for (int i = 1; i < piece_count; i++)
    if (pieces[i + 1] - pieces[i] < pieces[narrowest + 1] - pieces[narrowest]) narrowest = i;
  Attempt(march, panel, 0, 1);
  Attempt(march, panel, pieces[narrowest], pieces[narrowest + 1]);
}

TgStatus TgMarchRun(const TgMarch *march, int order)
{
  TgPanel panel;
  const double *pieces;
  const int piece_count = TgGapPieces(march->input->gap, &pieces);
  double left = 0, width = march->input->is_flat ? 1 : 2.0 / (march->max_k + 8);
  TgStatus status = TG_OK;
  for (int piece = 0, panel_count = 0, rejections = 0; !status && piece < piece_count;) {
    const double right = NextBreak(left, pieces[piece + 1], width);
    const TgVerdict verdict = Attempt(march, &panel, left, right);
    width = (right - left) * WidthFactor(verdict);
    status = CheckProgress(march, order, verdict, left, width, panel_count);
    if (!status && verdict.is_resolved) {
      status = march->accept(march->context, &panel);
      panel_count++;
      left = right;
      if (right == pieces[piece + 1]) piece++;
    } else if (!status && ++rejections == REJECTIONS_BEFORE_SCOUTING) {
      Scout(march, &panel);
    }
  }
  return status;
}
