#include "app/output/sweep_plots.h"

#include "app/output/sweep_curves.h"

typedef struct {
  TgColumn value, ratio;
  const char *title;
} Rung;

enum { RUNGS = 3 };
static const Rung rungs[RUNGS] = {{TG_ERR_U, 0, "true error"},
                                  {TG_BOUND_SHARP, TG_RATIO_SHARP, "computable bound"},
                                  {TG_BOUND, TG_RATIO, "a priori bound"}};

static void PrintLadderPanel(TgPlot *plot, TgResults results, int curve, bool ratios, TgBox frame)
{
  TgRange range = TgRangeEmpty();
  for (int i = ratios; i < RUNGS; i++)
    TgRangeAddCurve(&range, results, curve, ratios ? rungs[i].ratio : rungs[i].value);
  if (ratios && range.low <= range.high) TgRangeAddPositive(&range, 1);
  TgPlotPanel(plot, frame);
  TgPlotOrdinate(plot, range, ratios ? "no ratio" : "all zero");
  TgPlotPrint(plot, "plot %s lc rgb '#444444' dt (2,3) notitle",
              ratios && range.low <= range.high ? "1" : "NaN");
  for (int i = ratios; i < RUNGS; i++) {
    const TgColumn column = ratios ? rungs[i].ratio : rungs[i].value;
    TgPlotPrint(plot, ", $curve%d using 1:%d with lines lw 1.2 lc rgb 0x%06x notitle", curve, column,
                TgCurveColour(i, RUNGS));
    if (ratios || i == 0)
      TgPlotMarkers(plot, curve, column, TgCurveMarker(i), TgCurveColour(i, RUNGS), 0.4, "");
    else
      TgPlotPrint(plot, ", $curve%d using 1:%d with points pt %d ps 0.4 lc rgb 0x%06x notitle", curve, column,
                  TgCurveMarker(i), TgCurveColour(i, RUNGS));
  }
  TgPlotPrint(plot, "\n");
}

TgStatus TgDrawLadder(const TgStoredSweep *sweep, const char *folder)
{
  enum {
    MOST = 5,
    SPACE = 56,
    UPPER = 270,
    LOWER = 180,
    BETWEEN = 58,
    LEGEND = TG_SWEEP_TOP + UPPER + BETWEEN + LOWER + 54
  };
  const TgResults results = sweep->results;
  const int curves = TgCurveCount(results), shown = curves < MOST ? curves : MOST;
  const int panel = (TG_SWEEP_WIDTH - TG_SWEEP_LEFT - TG_SWEEP_RIGHT + SPACE) / shown - SPACE;
  TgPlot *plot = NULL;
  TgStatus status = TgPlotCreate(TG_SWEEP_WIDTH, LEGEND + 30, &plot);
  if (status) return status;
  TgPlotCurves(plot, "curve", results);
  TgPlotBeginPanels(plot, TgSweepTitle(sweep).text);
  TgPlotAbscissa(plot, sweep);
  for (int i = 0; i < shown; i++) {
    const int curve = shown > 1 ? i * (curves - 1) / (shown - 1) : 0,
              left = TG_SWEEP_LEFT + i * (panel + SPACE);
    if (!TgRunsOverOrder(results))
      TgPlotPrint(plot, "set title 'order %d' offset 0,-0.6\n", TgCurveRow(results, curve, 0)->errors.order);
    TgPlotPrint(plot, "set ylabel '%s'\n", i ? "" : "‖{/:Bold u}_{err}‖_{1,ε} and its bounds");
    PrintLadderPanel(plot, results, curve, false, (TgBox){left, TG_SWEEP_TOP, panel, UPPER});
    TgPlotPrint(plot, "unset title\nset ylabel '%s'\n", i ? "" : "bound / true error");
    PrintLadderPanel(plot, results, curve, true, (TgBox){left, TG_SWEEP_TOP + UPPER + BETWEEN, panel, LOWER});
  }
  TgPlotBeginLegend(plot, LEGEND, 1);
  for (int i = 0; i < RUNGS; i++)
    TgPlotPrint(plot, ", NaN with linespoints pt %d ps 0.45 lw 1.2 lc rgb 0x%06x title '%s'",
                TgCurveMarker(i), TgCurveColour(i, RUNGS), rungs[i].title);
  TgPlotEndSweepLegend(plot, results);
  status = TgPlotSave(plot, folder, "ladder");
  TgPlotDestroy(plot);
  return status;
}
