#include "app/output/flow_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"

#include <stdlib.h>

enum { PANELS = 4 };

/* Stokes' values are infinite at a corner, so the axis may leave out this share of the period at either end.
 */
static const double SPIKES = 0.004;

static const struct {
  const char *stokes, *reynolds, *wall;
  TgUnit unit;
} columns[TG_PANEL_KINDS] = {
    [TG_PANEL_P] = {"p_bottom", "reynolds_p", "lower", TG_UNIT_PRESSURE},
    [TG_PANEL_SHEAR] = {"shear_bottom", "reynolds_shear_bottom", "lower", TG_UNIT_SHEAR},
    [TG_PANEL_P_TOP] = {"p_top", "reynolds_p", "upper", TG_UNIT_PRESSURE},
    [TG_PANEL_SHEAR_TOP] = {"shear_top", "reynolds_shear_top", "upper", TG_UNIT_SHEAR}};

typedef struct {
  size_t count;
  double *x, *stokes, *reynolds; /* the last is NULL in a folder of release 1 */
} Curves;

static double LengthOutside(const Curves *curves, TgRange range)
{
  double length = 0;
  for (size_t i = 1; i < curves->count; i++)
    if (!(curves->stokes[i] >= range.low && curves->stokes[i] <= range.high))
      length += curves->x[i] - curves->x[i - 1];
  return length;
}

/* All of Reynolds' values, and Stokes' too unless only spikes lie far beyond the rest. */
static TgRange ValueRange(const Curves *curves)
{
  TgRange all = TgRangeEmpty(), kept = TgRangeEmpty();
  for (size_t i = 0; i < curves->count; i++) {
    const double reynolds = (curves->reynolds ? curves->reynolds : curves->stokes)[i];
    kept = (TgRange){fmin(kept.low, reynolds), fmax(kept.high, reynolds)};
    all = (TgRange){fmin(all.low, fmin(kept.low, curves->stokes[i])),
                    fmax(all.high, fmax(kept.high, curves->stokes[i]))};
  }
  double margin = fmax(0.5 * (kept.high - kept.low), 1e-3 * (all.high - all.low));
  while (margin > 0 && isfinite(margin)) {
    const TgRange range = {fmax(all.low, kept.low - margin), fmin(all.high, kept.high + margin)};
    if (LengthOutside(curves, range) <= SPIKES) return range;
    margin *= 2;
  }
  return all;
}

static void PrintCurves(TgPlot *plot, const TgSubject *subject, const Curves *curves, TgPanelKind kind,
                        TgBox frame)
{
  const TgRange range = ValueRange(curves);
  const TgShownUnit along = TgShowUnit(subject, TG_UNIT_X, 1),
                    unit = TgShowUnit(subject, columns[kind].unit, fmax(-range.low, range.high));
  TgPlotPrint(plot, "$curves << END\n");
  for (size_t i = 0; i < curves->count; i++)
    TgPlotRow(plot, 3,
              (double[]){along.factor * curves->x[i], unit.factor * curves->stokes[i],
                         curves->reynolds ? unit.factor * curves->reynolds[i] : NAN});
  TgPlotPrint(plot, "END\nunset key\nunset label\nset clip two\nset xlabel '%s' offset 0,0.5\n",
              TgUnitLabel("{/:Italic x}", along).text);
  TgPlotLinearAxis(plot, "x", (TgRange){0, along.factor}, frame.width);
  TgPlotLinearAxis(plot, "y", TgRangePadded((TgRange){unit.factor * range.low, unit.factor * range.high}),
                   frame.height);
  const char *shear = *unit.symbol ? "shear stress {/:Italic μu_y}" : "shear {/:Italic u_y}";
  TgPlotLabelY(plot, frame, TgUnitLabel(columns[kind].unit == TG_UNIT_SHEAR ? shear : "pressure", unit).text);
  TgPlotPrint(plot, "set title '%s wall' offset 0,-0.7\n", columns[kind].wall);
  TgPlotPrint(
      plot, "plot $curves using 1:2 lw 1.8 lc rgb 0x%06x, $curves using 1:3 lw 1.5 dt (5,3) lc rgb 0x%06x\n",
      TgCurveColour(0, 2), TgCurveColour(1, 2));
}

static TgStatus PrintPanel(TgPlot *plot, const TgSubject *subject, const TgTable *table, TgPanelKind kind,
                           TgBox frame)
{
  Curves curves = {.count = TgTableRows(table)};
  TgStatus status = TgStoredColumn(table, "x", &curves.x);
  if (!status) status = TgStoredColumn(table, columns[kind].stokes, &curves.stokes);
  if (!status && TgTableFind(table, columns[kind].reynolds) >= 0)
    status = TgStoredColumn(table, columns[kind].reynolds, &curves.reynolds);
  if (!status) PrintCurves(plot, subject, &curves, kind, frame);
  free(curves.x);
  free(curves.stokes);
  free(curves.reynolds);
  return status;
}

TgStatus TgDrawWalls(const TgSubject *subject)
{
  TgPanel panels[PANELS] = {{TG_PANEL_P, TG_PANEL_OF_ALL},
                            {TG_PANEL_SHEAR, TG_PANEL_OF_ALL},
                            {TG_PANEL_P_TOP, TG_PANEL_OF_ALL},
                            {TG_PANEL_SHEAR_TOP, TG_PANEL_OF_ALL}};
  const int count = TgChoosePanels(subject->drawing, PANELS, panels);
  TgTable *table = NULL;
  TgPlot *plot = NULL;
  TgStatus status = TgStoredTableRead(subject->folder, "walls.csv", "p_bottom", &table);
  if (!status && !TgTableRows(table))
    status = TgFail(TG_BAD_INPUT, "%s has no rows to draw", TgTablePath(table));
  if (!status)
    status = TgPlotBegin(subject->drawing,
                         (TgLayout){.title = subject->title.text,
                                    .count = count,
                                    .columns = 2,
                                    .width = 464,
                                    .height = 220,
                                    .margins = {78, 18, 26, 50},
                                    .entries = 2,
                                    .entry_characters = 8},
                         &plot);
  for (int i = 0; i < count && !status; i++)
    status = PrintPanel(plot, subject, table, panels[i].kind, TgPlotPanel(plot, i));
  if (!status) {
    TgPlotBeginLegend(plot);
    TgPlotPrint(plot, ", NaN lw 1.8 lc rgb 0x%06x title 'Stokes'", TgCurveColour(0, 2));
    if (TgTableFind(table, "reynolds_p") >= 0)
      TgPlotPrint(plot, ", NaN lw 1.5 dt (5,3) lc rgb 0x%06x title 'Reynolds'", TgCurveColour(1, 2));
    TgPlotPrint(plot, "\n");
  }
  TgTableDestroy(table);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "walls");
}
