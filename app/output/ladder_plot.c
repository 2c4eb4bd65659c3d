#include "app/output/sweep_plots.h"

#include "app/output/sweep_curves.h"

typedef struct {
  TgColumn value, ratio;
  const char *title;
  int style; /* of colour and marker */
} Rung;

enum { RUNGS = 4, MOST_ORDERS = 5 };
static const Rung all_rungs[RUNGS] = {{TG_ERR_U, 0, "true error", 0},
                                      {TG_INTERVAL, TG_RATIO_INTERVAL, "interval", 3},
                                      {TG_BOUND_SHARP, TG_RATIO_SHARP, "computable bound", 1},
                                      {TG_BOUND, TG_RATIO, "a priori bound", 2}};

typedef struct {
  TgResults results;
  int count;
  Rung rungs[RUNGS];
} Ladder;

/* The interval's end lies on the true error, so it is a ring around it. */
static TgPhrase MarkerOf(Rung rung)
{
  const bool ring = rung.value == TG_INTERVAL;
  return TgPhraseOf("pt %d ps %g lw %g lc rgb 0x%06x", ring ? 6 : TgCurveMarker(rung.style),
                    ring ? 0.75 : 0.4, ring ? 0.9 : 1.2, TgCurveColour(rung.style, RUNGS));
}

static void PrintPanel(TgPlot *plot, const Ladder *ladder, int curve, bool ratios)
{
  TgRange range = TgRangeEmpty();
  for (int i = ratios; i < ladder->count; i++)
    TgRangeAddCurve(&range, ladder->results, curve, ratios ? ladder->rungs[i].ratio : ladder->rungs[i].value);
  const bool shows_one = ratios && range.low <= range.high;
  if (shows_one) TgRangeAddPositive(&range, 1);
  TgPlotOrdinate(plot, range, ratios ? "no ratio" : "all zero");
  TgPlotPrint(plot, "plot %s lc rgb '#444444' dt (2,3) notitle", shows_one ? "1" : "NaN");
  for (int i = ladder->count - 1; i >= ratios; i--) {
    const Rung rung = ladder->rungs[i];
    const unsigned colour = TgCurveColour(rung.style, RUNGS);
    TgPlotPrint(plot, ", $curve%d using 1:%d with %s %s notitle", curve, ratios ? rung.ratio : rung.value,
                i ? "linespoints" : "lines",
                i ? MarkerOf(rung).text : TgPhraseOf("lw 1.2 lc rgb 0x%06x", colour).text);
    if (!i) TgPlotMarkers(plot, curve, rung.value, TgCurveMarker(rung.style), colour, 0.4, "");
  }
  TgPlotPrint(plot, "\nunset label\nunset title\n");
}

static Ladder LadderOf(TgResults results)
{
  Ladder ladder = {.results = results};
  for (int i = 0; i < RUNGS; i++) {
    bool is_known = !i;
    for (int point = 0; point < TgCurvePoints(results); point++) {
      const TgCaseRow *row = TgCurveRow(results, 0, point);
      is_known |= all_rungs[i].value == TG_INTERVAL ? row->enclosed : !isnan(row->bounds.bound);
    }
    if (is_known) ladder.rungs[ladder.count++] = all_rungs[i];
  }
  return ladder;
}

TgStatus TgDrawLadder(const TgSubject *subject, const TgStoredSweep *sweep)
{
  const Ladder ladder = LadderOf(sweep->results);
  if (ladder.count < 2) return TG_OK;
  int curves[TG_MOST_CURVES];
  const int chosen = TgChooseCurves(subject->drawing, ladder.results, curves),
            shown = chosen < MOST_ORDERS ? chosen : MOST_ORDERS;
  TgPanel kinds[] = {{TG_PANEL_ERROR, TG_PANEL_OF_ALL}, {TG_PANEL_RATIO, TG_PANEL_OF_ALL}};
  const int rows = TgChoosePanels(subject->drawing, ladder.count > 2 ? 2 : 1, kinds);
  TgPlot *plot = NULL;
  const TgStatus status =
      TgPlotBegin(subject->drawing,
                  (TgLayout){.title = subject->title.text,
                             .count = rows * shown,
                             .columns = shown,
                             .rigid = rows > 1,
                             .width = shown > 2 ? 1096 / shown - 60 : 488,
                             .height = rows > 1 ? 220 : 300,
                             .margins = {50, 10, 24, 44},
                             .indent = 24,
                             .entries = ladder.count + TgSweepLegendEntries(ladder.results),
                             .entry_characters = 19},
                  &plot);
  if (status) return status;
  TgPlotCurves(plot, "curve", ladder.results);
  TgPlotAbscissa(plot, sweep);
  for (int i = 0; i < rows * shown; i++) {
    const int curve = curves[shown > 1 ? i % shown * (chosen - 1) / (shown - 1) : 0];
    const bool ratios = kinds[i / shown].kind == TG_PANEL_RATIO;
    const TgBox frame = TgPlotPanel(plot, i);
    if (!TgRunsOverOrder(ladder.results) && i < shown)
      TgPlotPrint(plot, "set title 'order %d' offset 0,-0.7\n",
                  TgCurveRow(ladder.results, curve, 0)->errors.order);
    if (i % plot->page.columns == 0)
      TgPlotLabelY(plot, frame, ratios ? "bound / true error" : "‖{/:Bold u}_{err}‖_{1,ε} and its bounds");
    PrintPanel(plot, &ladder, curve, ratios);
  }
  TgPlotBeginLegend(plot);
  for (int i = 0; i < ladder.count; i++)
    TgPlotPrint(plot, ", NaN with linespoints %s title '%s'", MarkerOf(ladder.rungs[i]).text,
                ladder.rungs[i].title);
  TgPlotEndSweepLegend(plot, ladder.results);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "ladder");
}
