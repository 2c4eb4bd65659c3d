#include "expansion/march.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/progress.h"
#include "base/status.h"
#include "geometry/curve.h"

/* Near the tolerance, the error of a panel varies as about this power of its width. */
static const double ERROR_EXPONENT = 24;
static const double SMALLEST_WIDTH = 1e-13;
/* Below this, a term may have lost digits to underflow. */
static const double SMALLEST_SIZE = 1e-250;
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
  const bool is_level = tail > 0.05 * middle;
  if (is_level && verdict->is_stuck) *noise = fmaxl(*noise, tail * size);
  const bool is_noise = tail < 2e-15 || (is_level && (tail < 1e-10 || tail * size < 1e3 * *noise));
  /* Below the noise, extrapolate from degree 23 to degree 31. */
  const double expected = is_noise ? fmin(middle * cbrt(middle), 1e-4 * tolerance) : tail;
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
    Judge(verdict, spectra->latest[q], 1e-6L * spectra->latest[parents[q]].whole, tolerance,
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
  const double factor = 0.95 * pow(fmax(verdict.excess, DBL_MIN), -1 / ERROR_EXPONENT);
  if (!verdict.is_resolved) return width * fmin(factor, 0.85);
  return factor < 2 ? width * factor : fmax(2 * width, is_whole_span ? allowed : 0);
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
