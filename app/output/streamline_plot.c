/* The page of streamlines: the whole flow, close-ups of its small eddies, and the legend. */
#include "app/output/flow_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_pattern.h"
#include "app/output/stored_table.h"
#include "app/output/streamlines.h"

#include <string.h>

enum { WIDTH = 1120, CLOSE_UPS = 4 };

/* An eddy is magnified if it takes less than this share of the width or of the height. */
static const double SMALL_EDDY = 0.07;
static TgStatus PrintSeparations(TgPlot *plot, const TgStoredPattern *flow)
{
  TgStatus status = TG_OK;
  TgPlotPrint(plot, "$points << END\nNaN NaN 0\n");
  for (size_t row = 0; row < TgTableRows(flow->separations) && !status; row++) {
    double x = 0, y = 0;
    status = TgStoredNumber(flow->separations, row, "x", &x);
    if (!status) status = TgStoredNumber(flow->separations, row, "y", &y);
    const bool leaves = !strcmp(TgTableNamedCell(flow->separations, row, "kind"), "separation");
    for (int period = -1; period <= 1; period++)
      TgPlotRow(plot, 3,
                (double[]){(x + period) * flow->grid->x_unit.factor, y * flow->grid->y_unit.factor,
                           leaves ? 0 : 0xffffff});
  }
  TgPlotPrint(plot, "END\n");
  return status;
}

static TgStatus PrintView(TgPlot *plot, const TgStoredPattern *flow, TgView view, const TgEddy *near)
{
  TgPlotWindow(plot, flow->grid, view.window, view.frame);
  TgStatus status = TgPlotOuterLines(plot, flow, view, near);
  if (!status) status = TgPlotEddies(plot, flow, view, near);
  TgPlotPrint(plot, "plot $lines lw 0.8 lc rgb 0x%06x", TG_STREAMLINE_COLOUR);
  TgPlotFilledLoops(plot, "fills");
  TgPlotPrint(plot, ", $eddies using 1:2:3 lw 0.8 lc rgb variable");
  TgPlotWalls(plot, view.window.y);
  const double size = TgTableRows(flow->separations) > 40 && !near ? 0.25 : 0.55;
  TgPlotPrint(plot,
              ", $points using 1:2:3 with points pt 7 ps %g lc rgb variable, $points with points pt 6 ps %g "
              "lc rgb 'black'"
              "\nunset label\nunset arrow\nunset object\n",
              size, size);
  return status;
}

static int ChooseCloseUps(const TgStoredPattern *flow, const TgEddy **chosen)
{
  const TgWindow whole = flow->grid->whole;
  int count = 0;
  for (const TgEddy *eddy = flow->eddies; eddy < flow->eddies + flow->eddy_count && count < CLOSE_UPS; eddy++)
    if (eddy->right - eddy->left < SMALL_EDDY * TgRangeSpan(whole.x) ||
        eddy->high - eddy->low < SMALL_EDDY * TgRangeSpan(whole.y))
      chosen[count++] = eddy;
  return count;
}

static TgStatus PrintWhole(TgPlot *plot, const TgStoredPattern *flow, TgBox frame, int count,
                           const TgEddy **close)
{
  for (int i = 0; i < count; i++) {
    const TgWindow box = TgWindowAround(close[i], 0.4);
    const bool is_upper = close[i]->y > flow->grid->whole.y.low + TgRangeSpan(flow->grid->whole.y) / 2;
    TgPlotPrint(
        plot,
        "set object rectangle from %.9g,%.9g to %.9g,%.9g front fs empty border lc rgb '#009e73' lw 1.2\n",
        box.x.low, box.y.low, box.x.high, box.y.high);
    TgPlotPrint(plot, "set label '{/:Bold %c}' at %.9g,%.9g center offset 0,%g front tc rgb '#007a58'\n",
                'A' + i, close[i]->x, is_upper ? box.y.low : box.y.high, is_upper ? -0.6 : 0.6);
  }
  return PrintView(plot, flow, (TgView){frame, flow->grid->whole}, NULL);
}

static TgStatus PrintCloseUp(TgPlot *plot, const TgStoredPattern *flow, int index, const TgEddy *eddy)
{
  const TgBox frame = TgPlotPanel(plot, index);
  const TgShownUnit unit = TgShowUnit(flow->subject, TG_UNIT_FLUX, 1);
  TgPlotPrint(plot, "set label '{/:Bold %c}   Δ{/:Italic ψ} = %.2g %s' at graph 0, 1 offset 0,0.7\n",
              'A' + index, fabs(eddy->psi - eddy->rim) * unit.factor, unit.symbol);
  return PrintView(plot, flow, (TgView){frame, TgWindowAround(eddy, 0.4)}, eddy);
}

/* Returns how many entries it has. plot may be NULL. */
static int PrintLegend(TgPlot *plot, const TgStoredPattern *flow)
{
  static const char *const turns[] = {"clockwise eddy", "anticlockwise eddy"};
  const bool has_points = TgTableRows(flow->separations) > 0;
  int entries = 2 * has_points;
  if (plot) TgPlotBeginLegend(plot);
  for (int turn = 0; turn < 2; turn++) {
    int i = 0;
    while (i < flow->eddy_count && (flow->eddies[i].psi > flow->eddies[i].rim) != turn) i++;
    entries += i < flow->eddy_count;
    if (plot && i < flow->eddy_count)
      TgPlotPrint(plot, ", NaN with boxes fs solid border lc rgb 0x%06x fc rgb 0x%06x title '%s'",
                  tg_eddy_strokes[turn], tg_eddy_fills[turn], turns[turn]);
  }
  for (int i = 0; plot && i < 2 * has_points; i++)
    TgPlotPrint(plot, ", NaN with points pt %d ps 0.55 lc rgb 'black' title '%s'", 7 - i,
                i ? "reattachment" : "separation");
  if (plot) TgPlotPrint(plot, "\n");
  return entries;
}

static TgStatus Print(const TgStoredPattern *flow, TgPlot **plot)
{
  const TgEddy *close[CLOSE_UPS];
  int count = ChooseCloseUps(flow, close);
  TgPanel panels[] = {{TG_PANEL_PSI, TG_PANEL_OF_STOKES}, {TG_PANEL_EDDIES, TG_PANEL_OF_STOKES}};
  const int kinds = TgChoosePanels(flow->subject->drawing, count ? 2 : 1, panels);
  const bool has_whole = panels[0].kind == TG_PANEL_PSI;
  if (panels[kinds - 1].kind != TG_PANEL_EDDIES) count = 0;
  const int columns = count > 3 ? CLOSE_UPS : 3;
  TgLayout layout = {.title = flow->subject->title.text,
                     .count = count,
                     .columns = columns,
                     .width = WIDTH / columns - 90,
                     .height = 230,
                     .lead_height = has_whole * 380,
                     .margins = {74, 16, 22, 44},
                     .entries = PrintLegend(NULL, flow),
                     .entry_characters = 18};
  TgStatus status = TgPlotBegin(flow->subject->drawing, layout, plot);
  if (!status) status = PrintSeparations(*plot, flow);
  if (!status && has_whole) status = PrintWhole(*plot, flow, TgPlotPanel(*plot, TG_LEAD_PANEL), count, close);
  for (int i = 0; i < count && !status; i++) status = PrintCloseUp(*plot, flow, i, close[i]);
  if (!status && layout.entries) (void)PrintLegend(*plot, flow);
  return status;
}

TgStatus TgDrawStreamlines(const TgSubject *subject, const TgFieldGrid *grid)
{
  TgStoredPattern flow;
  TgPlot *plot = NULL;
  TgStatus status = TgStoredPatternLoad(subject, grid, &flow);
  if (!status) status = Print(&flow, &plot);
  TgStoredPatternClear(&flow);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "streamlines");
}
