#include "app/output/sweep_plots.h"

#include "app/batch/slopes.h"
#include "app/output/results_blocks.h"
#include "app/output/sweep_curves.h"

#include <math.h>

static double Slope(TgResults results, int curve, TgColumn column)
{
  const TgSlopes slopes = TgSlopesFit(results.count, results.cases, results.outcomes, curve, TG_SLOPE_POINTS);
  return column == TG_ERR_U ? slopes.slope_u : column == TG_ERR_OMEGA ? slopes.slope_omega : slopes.slope_p;
}

/* A least-squares line passes through the mean of its points. */
static void PrintFittedLine(TgPlot *plot, TgResults results, int curve, TgColumn column, unsigned colour)
{
  double x = 0, y = 0;
  int count = 0;
  for (int point = 0; point < results.count && count < TG_SLOPE_POINTS; point++) {
    if (!TgRowIsTrusted(TgCurveRow(results, curve, point)) ||
        isnan(TgCurveValue(results, curve, point, column)))
      continue;
    x += log(results.cases[point].eps);
    y += log(TgCurveValue(results, curve, point, column));
    count++;
  }
  if (count)
    TgPlotPrint(
        plot,
        ", $curve%d using 1:(exp(%.9g + %.9g * (log($1) - %.9g))) with lines lw 0.9 lc rgb 0x%06x notitle",
        curve, y / count, Slope(results, curve, column), x / count, colour);
}

/* A line alone would not show a single point. */
static const char *BoundStyle(TgResults results)
{
  return TgRunsOverOrder(results) ? "linespoints pt 1" : "lines";
}

static void PrintErrorCurve(TgPlot *plot, const TgStoredSweep *sweep, int curve, TgColumn column)
{
  const TgResults results = sweep->results;
  const int curves = TgCurveCount(results), order = TgCurveRow(results, curve, 0)->errors.order;
  const unsigned colour = TgCurveColour(curve, curves);
  const double slope = Slope(results, curve, column);
  TgPhrase title = TgPhraseOf("%s%d", curves > 8 ? "" : "order ", order);
  if (isfinite(slope)) {
    title = TgPhraseOf(curves > 8 ? "%s: %.1f" : "%s: slope %.2f", title.text, slope);
    PrintFittedLine(plot, results, curve, column, colour);
  }
  TgPlotPrint(plot, ", $curve%d using 1:%d with %s dt (6,4) lw 1.2 lc rgb 0x%06x notitle", curve,
              column == TG_ERR_P ? TG_BOUND_P : TG_BOUND, BoundStyle(results), colour);
  if (sweep->direct.count)
    TgPlotPrint(plot, ", $direct%d using 1:%d with points pt 2 ps 0.8 lw 0.7 lc rgb 0x%06x notitle", curve,
                column, colour);
  TgPlotMarkers(plot, curve, column, TgCurveMarker(curve), colour,
                curves > 8 || results.count > 40 ? 0.35 : 0.55, TgRunsOverOrder(results) ? "" : title.text);
}

/* Bounds may leave the frame where they pass out of the theorem's range. */
static TgRange ErrorRange(const TgStoredSweep *sweep)
{
  TgRange range = TgRangeEmpty();
  for (int curve = 0; curve < TgCurveCount(sweep->results); curve++) {
    for (TgColumn column = TG_ERR_U; column <= TG_ERR_P; column++) {
      TgRangeAddCurve(&range, sweep->results, curve, column);
      if (sweep->direct.count) TgRangeAddCurve(&range, sweep->direct, curve, column);
    }
    for (int point = 0; point < TgCurvePoints(sweep->results); point++)
      for (TgColumn column = TG_BOUND; column <= TG_BOUND_P; column++)
        if (!sweep->results.outcomes[0].rows[0].bounds.within_theorem ||
            TgCurveRow(sweep->results, curve, point)->bounds.within_theorem)
          TgRangeAddPositive(&range, TgCurveValue(sweep->results, curve, point, column));
  }
  return range;
}

TgStatus TgDrawErrors(const TgStoredSweep *sweep, const char *folder)
{
  static const char *const norms[] = {"velocity, ‖{/:Bold u}_{err}‖_{1,ε}",
                                      "vorticity, ‖{/:Italic ω}_{err}‖_0",
                                      "pressure, ‖{/:Italic p}_{err}‖_0"};
  enum {
    HEIGHT = 430,
    SPACE = 62,
    PANEL = (TG_SWEEP_WIDTH - TG_SWEEP_LEFT - TG_SWEEP_RIGHT - 2 * SPACE) / 3,
    KEY = TG_SWEEP_TOP + HEIGHT + 56
  };
  const TgResults results = sweep->results;
  const int curves = TgCurveCount(results), key_rows = TgRunsOverOrder(results) ? 0
                                                       : curves > 8             ? (curves + 2) / 3
                                                                                : curves;
  const int legend = KEY + 19 * key_rows + 10;
  TgPlot *plot = NULL;
  TgStatus status = TgPlotCreate(TG_SWEEP_WIDTH, legend + 30, &plot);
  if (status) return status;
  TgPlotCurves(plot, "curve", results);
  TgPlotCurves(plot, "direct", sweep->direct);
  TgPlotBeginPanels(plot, TgSweepTitle(sweep).text);
  TgPlotAbscissa(plot, sweep);
  TgPlotOrdinate(plot, ErrorRange(sweep), "every error is zero");
  TgPlotPrint(plot, "set clip two\nset key samplen 1 font ',12'\nset ylabel 'error of the series%s'\n",
              TgResultsHaveBounds(results) ? ", and bound" : "");
  for (int i = 0; i < 3; i++) {
    const TgBox frame = {TG_SWEEP_LEFT + i * (PANEL + SPACE), TG_SWEEP_TOP, PANEL, HEIGHT};
    TgPlotPanel(plot, frame);
    TgPlotKey(plot, frame.left + (curves > 8 ? 0 : 60), KEY, key_rows + TgRunsOverOrder(results));
    TgPlotPrint(plot, "set title '%s' offset 0,-0.6\nplot NaN notitle", norms[i]);
    for (int curve = 0; curve < curves; curve++) PrintErrorCurve(plot, sweep, curve, TG_ERR_U + i);
    TgPlotPrint(plot, "\nunset ylabel\n");
  }
  TgPlotBeginLegend(plot, legend, 1);
  TgPlotPrint(plot, ", NaN with points pt 7 ps 0.55 lc rgb '#444444' title 'true error'");
  if (!TgRunsOverOrder(results))
    TgPlotPrint(plot, ", NaN with lines lw 0.9 lc rgb '#444444' title '%s'",
                curves > 8 ? "fit (order: slope)" : "fitted line");
  if (TgResultsHaveBounds(results))
    TgPlotPrint(plot, ", NaN with %s dt (6,4) lw 1.2 lc rgb '#444444' title 'a priori bound'",
                BoundStyle(results));
  if (sweep->direct.count)
    TgPlotPrint(plot, ", NaN with points pt 2 ps 0.8 lw 0.7 lc rgb '#444444' title 'direct solve'");
  TgPlotEndSweepLegend(plot, results);
  status = TgPlotSave(plot, folder, "errors");
  TgPlotDestroy(plot);
  return status;
}
