#include "app/output/sweep_plots.h"

#include "app/batch/slopes.h"
#include "app/output/family_plots.h"
#include "app/output/results_blocks.h"
#include "app/output/stored_table.h"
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
static TgRange ErrorRange(const TgStoredSweep *sweep, int count, const int *curves)
{
  TgRange range = TgRangeEmpty();
  for (int i = 0; i < count; i++) {
    const int curve = curves[i];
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

static const struct {
  TgColumn column;
  const char *title;
} norms[] = {[TG_PANEL_U] = {TG_ERR_U, "velocity, ‖{/:Bold u}_{err}‖_{1,ε}"},
             [TG_PANEL_OMEGA] = {TG_ERR_OMEGA, "vorticity, ‖{/:Italic ω}_{err}‖_0"},
             [TG_PANEL_P] = {TG_ERR_P, "pressure, ‖{/:Italic p}_{err}‖_0"}};

static void PrintLegend(TgPlot *plot, const TgStoredSweep *sweep)
{
  const TgResults results = sweep->results;
  const int curves = TgCurveCount(results);
  TgPlotBeginLegend(plot);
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
}

static TgStatus DrawErrors(const TgSubject *subject, const TgStoredSweep *sweep)
{
  enum { KEY_LINE = 19, BELOW = 52, KEY_WIDTH = 200 };
  const TgResults results = sweep->results;
  TgPanel panels[] = {{TG_PANEL_P, TG_PANEL_OF_ALL},
                      {TG_PANEL_U, TG_PANEL_OF_ALL},
                      {TG_PANEL_OMEGA, TG_PANEL_OF_ALL},
                      {TG_PANEL_P, TG_PANEL_OF_ALL}};
  const bool has_all = !isnan(results.outcomes->rows->errors.u), is_crowded = TgCurveCount(results) > 8;
  const int count = TgChoosePanels(subject->drawing, has_all ? 3 : 1, panels + has_all);
  int curves[TG_MOST_CURVES];
  const int shown = TgChooseCurves(subject->drawing, results, curves);
  const int key_rows = TgRunsOverOrder(results) ? 0 : is_crowded ? (shown + 2) / 3 : shown;
  TgPlot *plot = NULL;
  const TgStatus status =
      TgPlotBegin(subject->drawing,
                  (TgLayout){.title = subject->title.text,
                             .count = count,
                             .columns = 3,
                             .rigid = is_crowded,
                             .width = count > 1 ? 302 : 460,
                             .height = 400,
                             .margins = {52, 12, 28, BELOW + KEY_LINE * key_rows + 6},
                             .indent = 22,
                             .entries = 1 + !TgRunsOverOrder(results) + TgResultsHaveBounds(results) +
                                        (sweep->direct.count > 0) + TgSweepLegendEntries(results),
                             .entry_characters = 18},
                  &plot);
  if (status) return status;
  TgPlotCurves(plot, "curve", results);
  TgPlotCurves(plot, "direct", sweep->direct);
  TgPlotAbscissa(plot, sweep);
  TgPlotPrint(plot, "set clip two\nset key samplen 1 font ',12'\n");
  for (int i = 0; i < count; i++) {
    const TgPanelKind kind = panels[has_all + i].kind;
    const TgBox frame = TgPlotPanel(plot, i);
    TgPlotOrdinate(plot, ErrorRange(sweep, shown, curves), "every error is zero");
    if (i % plot->page.columns == 0)
      TgPlotLabelY(plot, frame,
                   TgResultsHaveBounds(results) ? "error of the series, and bound" : "error of the series");
    TgPlotKey(plot, frame.left + (is_crowded ? 0 : (frame.width - KEY_WIDTH) / 2),
              frame.top + frame.height + BELOW, key_rows + TgRunsOverOrder(results));
    TgPlotPrint(plot, "set title '%s' offset 0,-0.6\nplot NaN notitle", norms[kind].title);
    for (int j = 0; j < shown; j++) PrintErrorCurve(plot, sweep, curves[j], norms[kind].column);
    TgPlotPrint(plot, "\nunset label\n");
  }
  PrintLegend(plot, sweep);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "errors");
}

TgStatus TgDrawSweep(const TgSubject *recorded)
{
  TgStoredSweep sweep;
  TgStatus status = TgStoredSweepLoad(recorded->folder, &sweep);
  TgSubject subject = *recorded;
  if (!status && sweep.results.count == 1 && subject.eps == 0) /* the record is a reproduction's */
    subject.title = TgTitleWith(recorded, TgPhraseOf("ε = %.4g", sweep.results.cases->eps).text);
  const bool has_corners = !status && isnan(sweep.results.outcomes->rows->errors.u);
  if (!status)
    status = has_corners && TgIsStored(subject.folder, "verdict.csv")
                 ? TgDrawReynoldsErrors(&subject, "errors")
                 : DrawErrors(&subject, &sweep);
  if (!status) status = TgDrawLadder(&subject, &sweep);
  if (!status) status = TgDrawGap(&subject);
  TgStoredSweepClear(&sweep);
  return status;
}
