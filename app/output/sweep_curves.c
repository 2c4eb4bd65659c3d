#include "app/output/sweep_curves.h"

#include <math.h>

bool TgRunsOverOrder(TgResults results)
{
  return results.count == 1;
}

int TgCurveCount(TgResults results)
{
  return TgRunsOverOrder(results) ? 1 : results.outcomes[0].row_count;
}

int TgCurvePoints(TgResults results)
{
  return TgRunsOverOrder(results) ? results.outcomes[0].row_count : results.count;
}

const TgCaseRow *TgCurveRow(TgResults results, int curve, int point)
{
  return TgRunsOverOrder(results) ? &results.outcomes[0].rows[point] : &results.outcomes[point].rows[curve];
}

double TgCurveValue(TgResults results, int curve, int point, TgColumn column)
{
  const TgCaseRow *row = TgCurveRow(results, curve, point);
  if (column == TG_ABSCISSA) return TgRunsOverOrder(results) ? row->errors.order : results.cases[point].eps;
  if (column == TG_TRUSTED) return TgRowIsTrusted(row);
  const double interval = row->enclosed ? row->intervals.u.hi : NAN;
  const double values[] = {row->errors.u,
                           row->errors.omega,
                           row->errors.p,
                           row->bounds.bound,
                           row->bounds.bound_p,
                           row->bounds.bound_sharp,
                           interval,
                           row->bounds.bound / row->errors.u,
                           row->bounds.bound_sharp / row->errors.u,
                           interval / row->errors.u};
  return values[column - TG_ERR_U] > 0 ? values[column - TG_ERR_U] : NAN;
}

void TgPlotCurves(TgPlot *plot, const char *name, TgResults results)
{
  for (int curve = 0; results.count && curve < TgCurveCount(results); curve++) {
    TgPlotPrint(plot, "$%s%d << END\n", name, curve);
    for (int point = 0; point < TgCurvePoints(results); point++) {
      double values[TG_TRUSTED];
      for (TgColumn column = TG_ABSCISSA; column <= TG_TRUSTED; column++)
        values[column - 1] = TgCurveValue(results, curve, point, column);
      TgPlotRow(plot, TG_TRUSTED, values);
    }
    TgPlotPrint(plot, "END\n");
  }
}

void TgRangeAddCurve(TgRange *range, TgResults results, int curve, TgColumn column)
{
  for (int point = 0; point < TgCurvePoints(results); point++)
    TgRangeAddPositive(range, TgCurveValue(results, curve, point, column));
}

static bool HasUntrusted(TgResults results)
{
  for (int curve = 0; curve < TgCurveCount(results); curve++)
    for (int point = 0; point < TgCurvePoints(results); point++)
      if (!TgRowIsTrusted(TgCurveRow(results, curve, point))) return true;
  return false;
}

static bool LeavesTheorem(TgResults results)
{
  const TgBounds bounds = results.outcomes[results.count - 1].rows[0].bounds;
  return !bounds.within_theorem && !isnan(bounds.bound);
}

void TgPlotAbscissa(TgPlot *plot, const TgStoredSweep *sweep)
{
  const TgResults results = sweep->results;
  const TgRange range = {TgCurveValue(results, 0, 0, TG_ABSCISSA),
                         TgCurveValue(results, 0, TgCurvePoints(results) - 1, TG_ABSCISSA)};
  if (TgRunsOverOrder(results))
    TgPlotPrint(plot, "set xrange [%g:%g]\nset xtics 0, %d\nset xlabel 'order' offset 0,0.5\n", range.low - 1,
                range.high + 1,
                range.high - range.low > 24   ? 10
                : range.high - range.low > 12 ? 4
                                              : 2);
  else {
    TgPlotLogAxis(plot, "x", range);
    TgPlotPrint(plot, "set xlabel '{/:Italic ε}' offset 0,0.6\n");
  }
  if (!LeavesTheorem(results)) return;
  const bool wholly = !results.outcomes[0].rows[0].bounds.within_theorem;
  const double limit = fmax(range.low, fmin(range.high, TgStoredSweepLimit(sweep)));
  TgPlotPrint(plot,
              "set object 1 rectangle from %s, graph 0 to graph 1, graph 1 behind fc rgb '#ececec' fs solid "
              "noborder\n",
              wholly ? "graph 0" : TgPhraseOf("first %.9g", limit).text);
}

void TgPlotMarkers(TgPlot *plot, int curve, TgColumn column, int marker, unsigned colour, double size,
                   const char *title)
{
  TgPlotPrint(plot,
              ", $curve%d using 1:($%d > 0 ? $%d : NaN) with points pt %d ps %g lc rgb 0x%06x title '%s'",
              curve, TG_TRUSTED, column, marker, size, colour, title);
  TgPlotPrint(plot, ", $curve%d using 1:($%d > 0 ? NaN : $%d) with points pt %d ps %g lc rgb 0x%06x notitle",
              curve, TG_TRUSTED, column, marker - 1, size, colour);
}

void TgPlotOrdinate(TgPlot *plot, TgRange range, const char *if_empty)
{
  TgPlotLogAxis(plot, "y", range);
  if (range.low > range.high)
    TgPlotPrint(plot, "unset ytics\nset label '%s' at graph 0.5, 0.5 center front\n", if_empty);
}

void TgPlotEndSweepLegend(TgPlot *plot, TgResults results)
{
  if (HasUntrusted(results))
    TgPlotPrint(plot, ", NaN with points pt 6 ps 0.6 lc rgb '#444444' title 'not trusted'");
  if (LeavesTheorem(results))
    TgPlotPrint(plot, ", NaN with boxes fs solid border lc rgb '#999999' fc rgb '#ececec' lw 0.5 title "
                      "'outside the theorem'");
  TgPlotPrint(plot, "\n");
}

int TgSweepLegendEntries(TgResults results)
{
  return HasUntrusted(results) + LeavesTheorem(results);
}

int TgChooseCurves(TgDrawing *drawing, TgResults results, int *curves)
{
  int orders[TG_MOST_CURVES];
  for (int curve = 0; curve < TgCurveCount(results); curve++)
    orders[curve] = TgCurveRow(results, curve, 0)->errors.order;
  const int count = TgChooseOrders(drawing, TgCurveCount(results), orders);
  for (int i = 0, curve = 0; i < count; curve++)
    if (TgCurveRow(results, curve, 0)->errors.order == orders[i]) curves[i++] = curve;
  return count;
}
