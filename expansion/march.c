#include "expansion/passes.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/progress.h"
#include "base/status.h"
#include "geometry/curve/curve.h"

/* Near the tolerance, the error of a panel varies as about this power of its width. */
static const double ERROR_EXPONENT = 24;
/* The next panel aims a little below the tolerance. After a rejection it is narrower for sure, and after a
 * success the power above is trusted for a doubling at most. */
static const double SAFETY = 0.95, LEAST_SHRINKING = 0.85, MOST_GROWTH = 2;
/* Nodes any closer would be a few units of round-off apart. */
static const double SMALLEST_WIDTH = 1e-13;
/* Below this, a term may have lost digits to underflow. */
static const double SMALLEST_SIZE = 1e-250;
/* A resolved spectrum falls by thousands from degree 23 to 31; one that keeps this share has stopped falling.
 */
static const double LEVEL_SHARE = 0.05;
/* A tail below the first is rounding, whatever its shape. A level one is rounding below the second, which is
 * what cancellation leaves in the latest terms; or within the third times the noise that was seen before. */
static const double ROUND_OFF = 2e-15, LEVEL_ROUND_OFF = 1e-10, NOISE_SPREAD = 1e3;
/* Where noise hides the tail, the error is taken as at most this share of the tolerance, so that panels grow.
 */
static const double HIDDEN_SHARE = 1e-4;
/* A derivative whose square is below this share of its parent's is measured against that. */
static const long double VANISHING_SQUARE = 1e-6L;
/* By then a panel is at most half as wide, which would have cut a true tail by millions. */
enum { REJECTIONS_UNTIL_STUCK = 4 };

static void Judge(TgVerdict *verdict, TgSpectrum spectrum, long double least_square, double tolerance,
                  long double *noise)
{
  if (!isfinite(spectrum.whole + spectrum.tail)) {
    verdict->has_overflowed = true;
    return;
  }
  const long double size = fmaxl(sqrtl(fmaxl(spectrum.whole, least_square)), SMALLEST_SIZE);
  const double middle = (double)(sqrtl(spectrum.middle) / size), tail = (double)(sqrtl(spectrum.tail) / size);

  /* A spectrum that has stopped falling is round-off, if it is small or narrower panels leave it as it is. */
  const bool is_level = tail > LEVEL_SHARE * middle;
  if (is_level && verdict->is_stuck) *noise = fmaxl(*noise, tail * size);
  const bool is_noise =
      tail < ROUND_OFF || (is_level && (tail < LEVEL_ROUND_OFF || tail * size < NOISE_SPREAD * *noise));
  /* Below the noise, extrapolate from degree 23 to degree 31. */
  const double expected = is_noise ? fmin(middle * cbrt(middle), HIDDEN_SHARE * tolerance) : tail;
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
  for (int q = 0; q < TG_QUANTITY_COUNT; q++)
    spectra->latest[q] = TgPanelSpectrum(panel, 2 * k + 4, term->quantity[q]);
  for (int q = 0; q < TG_QUANTITY_COUNT; q++)
    Judge(verdict, spectra->latest[q], VANISHING_SQUARE * spectra->latest[parents[q]].whole, tolerance,
          &spectra->noise[q]);
}

/* The end of the first of the fewest equal panels, no wider than width, from left to end. */
static double NextBreak(double left, double end, double width)
{
  const double count = ceil((end - left) / width);
  return count <= 1 ? end : left + (end - left) / count;
}

/* A panel that a short span has cut down says nothing against the width that was allowed. */
static double NextWidth(TgVerdict verdict, double width, double allowed, bool is_whole_span)
{
  const double factor = SAFETY * pow(fmax(verdict.excess, DBL_MIN), -1 / ERROR_EXPONENT);
  if (!verdict.is_resolved) return width * fmin(factor, LEAST_SHRINKING);
  return factor < MOST_GROWTH ? width * factor : fmax(MOST_GROWTH * width, is_whole_span ? allowed : 0);
}

static TgStatus CheckProgress(const TgMarch *march, int order, TgVerdict verdict, double x, double width,
                              int least_panels)
{
  if (verdict.has_overflowed)
    return TgFail(TG_FAILED,
                  "the series to order %d overflows near x = %.6g; use a lower order or a smoother gap",
                  order, x);
  if (width < SMALLEST_WIDTH)
    return TgFail(TG_FAILED, "the series to order %d cannot be resolved near x = %.6g; use a smoother gap",
                  order, x);
  if (least_panels > march->max_panels)
    return TgFail(TG_FAILED,
                  "the series to order %d needs more than the limit of %d panels; use a lower order or a "
                  "smoother gap",
                  order, march->max_panels);
  return TG_OK;
}

TgStatus TgMarchRun(const TgMarch *march, int order)
{
  TgPanel panel = {0};
  double *spans;
  int span_count;
  TgStatus status = TgChannelSpans(&march->input->channel, &span_count, &spans);
  /* About what the sine gap needs for terms of this order. */
  double left = 0, width = march->input->is_flat ? 1 : 2.0 / (march->max_k + 8);
  for (int span = 0, panel_count = 0, rejections = 0; !status && span < span_count;) {
    const double right = NextBreak(left, spans[span + 1], width);
    TgVerdict verdict = {.is_stuck = rejections >= REJECTIONS_UNTIL_STUCK, .is_resolved = true};
    TgPanelPlace(&panel, march->input, left, right, TgRecursionJetLength(march->max_k));
    march->attempt(march->context, &panel, &verdict);
    rejections = verdict.is_resolved ? 0 : rejections + 1;
    width = NextWidth(verdict, right - left, width, right == spans[span + 1] && left == spans[span]);
    status = CheckProgress(march, order, verdict, left, width, panel_count + span_count - span);
    if (!status) status = TgProgressPoll();
    if (status || !verdict.is_resolved) continue;
    status = march->accept(march->context, &panel);
    panel_count++;
    left = right;
    if (right == spans[span + 1]) span++;
  }
  free(spans);
  return status;
}
