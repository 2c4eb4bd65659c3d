/* The streamlines of the whole flow are evenly spaced in psi. Each eddy has its own, spaced by its own
 * strength, so that a weak one shows as well as a strong one. */
#include "app/output/flow_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_pattern.h"
#include "app/output/stored_table.h"

#include <stdlib.h>
#include <string.h>

enum {
  WIDTH = 1120,
  THROUGH_LINES = 11,
  NEAR_LINES = 7,
  EDDY_LINES = 5,
  CLOSE_UPS = 4,
  LEAST_PIXELS = 24,
  MOST_PIXELS = 2000
};

/* An eddy is magnified if it takes less than this share of the width or of the height. */
static const double SMALL_EDDY = 0.07;
/* Where the outline is drawn, from the rim to the centre: on a wall, and elsewhere, where a grid found the
 * rim. */
static const double WALL_OUTLINE = 1e-5, FREE_OUTLINE = 1e-2;

static const unsigned LINE_COLOUR = 0x444444, fills[2] = {0xcfe5f5, 0xfde0c5},
                      strokes[2] = {0x0072b2, 0xd55e00};

static double Span(TgRange range)
{
  return range.high - range.low;
}

static TgWindow Around(const TgEddy *eddy, double margin)
{
  const double dx = margin * (eddy->right - eddy->left), dy = margin * (eddy->high - eddy->low);
  return (TgWindow){{eddy->left - dx, eddy->right + dx}, {eddy->low - dy, eddy->high + dy}};
}

/* A frame, and the window that it shows. */
typedef struct {
  TgBox frame;
  TgWindow window;
} View;

/* The loops of psi - zero, over `unit`, in a part of the view. */
static TgStatus Trace(const TgStoredPattern *flow, View view, TgWindow part, double zero, double unit,
                      int count, const double *levels, TgLoops *loops)
{
  const double columns = 1.5 * view.frame.width * Span(part.x) / Span(view.window.x);
  const double rows = 1.5 * view.frame.height * Span(part.y) / Span(view.window.y);
  TgImage image = {0};
  TgStatus status =
      TgImageCreate(flow->grid, flow->psi, part, (int)fmax(LEAST_PIXELS, fmin(MOST_PIXELS, columns)),
                    (int)fmax(LEAST_PIXELS, fmin(MOST_PIXELS, rows)), &image);
  for (int i = 0; !status && i < image.raster.columns * image.raster.rows; i++)
    image.storage[i] = (image.storage[i] - zero) / unit;
  if (!status) status = TgLoopsTrace(image.raster, count, levels, 0.1, loops);
  TgImageClear(&image);
  return status;
}

/* Where a loop crosses the line at x. The fluid has the higher psi on its left. */
static void PrintArrows(TgPlot *plot, View view, const TgLoops *loops, const TgLoop *loop, double x,
                        double sense, unsigned colour)
{
  enum { LENGTH = 7 };
  const double along = view.frame.width / Span(view.window.x),
               across = view.frame.height / Span(view.window.y);
  for (const TgPoint *a = loops->points + loop->first; a + 1 < loops->points + loop->first + loop->count;
       a++) {
    const double dx = a[1].x - a->x, dy = a[1].y - a->y, y = a->y + (x - a->x) / dx * dy;
    if ((a->x > x) == (a[1].x > x) || y <= fmax(loops->low.y, view.window.y.low) ||
        y >= fmin(loops->high.y, view.window.y.high) || x < view.window.x.low || x > view.window.x.high)
      continue;
    const double half = copysign(LENGTH / 2.0, sense) / hypot(along * dx, across * dy);
    TgPlotPrint(plot,
                "set arrow from %.9g,%.9g to %.9g,%.9g head filled size screen %d / width, 22 fixed lw 0.5 "
                "lc rgb 0x%06x front\n",
                x - half * dx, y - half * dy, x + half * dx, y + half * dy, LENGTH, colour);
  }
}

/* Those of the flow past the eddies; or, in an eddy's close-up, at growing distances in psi from its rim. */
static TgStatus PrintOuterLines(TgPlot *plot, const TgStoredPattern *flow, View view, const TgEddy *near)
{
  TgRange through = {fmin(0, flow->Q), fmax(0, flow->Q)};
  if (flow->eddy_count)
    through = (TgRange){fmin(through.low, flow->eddies->rim), fmax(through.high, flow->eddies->rim)};
  for (int i = 0; !flow->eddy_count && i < flow->grid->columns * flow->grid->rows; i++)
    through = (TgRange){fmin(through.low, flow->psi[i]), fmax(through.high, flow->psi[i])};
  double levels[THROUGH_LINES];
  for (int i = 0; i < THROUGH_LINES; i++) levels[i] = near ? 2 * pow(4, i) : (i + 0.5) / THROUGH_LINES;
  const double unit = near ? near->rim - near->psi : Span(through);
  TgLoops loops = {0};
  const TgStatus status = isnormal(unit) ? Trace(flow, view, view.window, near ? near->rim : through.low,
                                                 unit, near ? NEAR_LINES : THROUGH_LINES, levels, &loops)
                                         : TG_OK;
  TgPlotPrint(plot, "$lines << END\nNaN NaN\n");
  for (size_t i = 0; i < loops.count; i++) TgPlotLevelLine(plot, &loops, &loops.loops[i], 0);
  TgPlotPrint(plot, "END\n");
  for (size_t i = 0; i < loops.count; i++)
    if (near || loops.loops[i].level % 2)
      PrintArrows(plot, view, &loops, &loops.loops[i],
                  view.window.x.low + (near ? 0.5 : 0.04) * Span(view.window.x), unit, LINE_COLOUR);
  TgLoopsClear(&loops);
  return status;
}

/* Appends to the open block its outline, if `filled`, or else its lines. In each period that the view shows.
 */
static void PrintEddyLoops(TgPlot *plot, const TgStoredPattern *flow, View view, const TgEddy *eddy,
                           const TgLoops *loops, bool filled)
{
  const bool anticlockwise = eddy->psi > eddy->rim;
  const TgLoop *outline = NULL;
  for (size_t i = 0; i < loops->count && !outline; i++)
    if (TgLoopEncloses(loops, &loops->loops[i], (TgPoint){eddy->x, eddy->y})) outline = &loops->loops[i];
  for (int period = -1; period <= 1 && outline; period++) {
    const double shift = period * flow->grid->x_unit.factor;
    if (eddy->right + shift < view.window.x.low || eddy->left + shift > view.window.x.high) continue;
    for (const TgLoop *loop = loops->loops; loop && loop < loops->loops + loops->count; loop++)
      if (loop == outline ||
          (!filled && loop->level > 0 && TgLoopEncloses(loops, outline, loops->points[loop->first])))
        TgPlotLoop(plot, loops, loop, shift, (filled ? fills : strokes)[anticlockwise]);
  }
}

static TgStatus TraceEddy(TgPlot *plot, const TgStoredPattern *flow, View view, const TgEddy *eddy,
                          TgLoops *loops)
{
  enum { ROOM_FOR_ARROWS = 50, PIXELS_A_LINE = 10 };
  const double pixels = fmin(view.frame.width * (eddy->right - eddy->left) / Span(view.window.x),
                             view.frame.height * (eddy->high - eddy->low) / Span(view.window.y));
  const int lines = (int)fmin(EDDY_LINES, 1 + pixels / PIXELS_A_LINE);
  double levels[EDDY_LINES] = {eddy->rim == 0 || eddy->rim == flow->Q ? WALL_OUTLINE : FREE_OUTLINE};
  for (int i = 1; i < lines; i++) levels[i] = (i - 0.5) / (lines - 1);
  const TgStatus status =
      Trace(flow, view, Around(eddy, 0.02), eddy->rim, eddy->psi - eddy->rim, lines, levels, loops);
  for (const TgLoop *loop = loops->loops;
       loop && loop < loops->loops + loops->count && pixels > ROOM_FOR_ARROWS; loop++)
    if (loop->level == 2 && TgLoopEncloses(loops, loop, (TgPoint){eddy->x, eddy->y}))
      PrintArrows(plot, view, loops, loop, eddy->x, eddy->psi - eddy->rim, strokes[eddy->psi > eddy->rim]);
  return status;
}

/* Defines the blocks $fills and $eddies. A close-up leaves out the eddies that are far larger than it. */
static TgStatus PrintEddies(TgPlot *plot, const TgStoredPattern *flow, View view, const TgEddy *near)
{
  TgLoops *loops = calloc((size_t)flow->eddy_count + 1, sizeof *loops);
  TgStatus status = loops ? TG_OK : TgOutOfMemory();
  for (int i = 0; i < flow->eddy_count && !status; i++) {
    const TgEddy *eddy = &flow->eddies[i];
    if (!near ||
        (eddy->right - eddy->left < Span(view.window.x) && fabs(eddy->x - near->x) < Span(view.window.x)))
      status = TraceEddy(plot, flow, view, eddy, &loops[i]);
  }
  for (int filled = 0; filled < 2 && !status; filled++) {
    TgPlotPrint(plot, "$%s << END\nNaN NaN 0\n\n", filled ? "fills" : "eddies");
    for (int i = 0; i < flow->eddy_count; i++)
      PrintEddyLoops(plot, flow, view, &flow->eddies[i], &loops[i], filled);
    TgPlotPrint(plot, "END\n");
  }
  for (int i = 0; loops && i < flow->eddy_count; i++) TgLoopsClear(&loops[i]);
  free(loops);
  return status;
}

static TgStatus PrintSeparations(TgPlot *plot, const TgStoredPattern *flow)
{
  TgStatus status = TG_OK;
  TgPlotPrint(plot, "$points << END\nNaN NaN 0\n");
  for (size_t row = 0; row < TgTableRows(flow->separations) && !status; row++) {
    double x = 0, y = 0;
    status = TgStoredNumber(flow->separations, row, "x", &x);
    if (!status) status = TgStoredNumber(flow->separations, row, "y", &y);
    const bool leaves =
        !strcmp(TgTableCell(flow->separations, row, TgTableFind(flow->separations, "kind")), "separation");
    for (int period = -1; period <= 1; period++)
      TgPlotRow(plot, 3,
                (double[]){(x + period) * flow->grid->x_unit.factor, y * flow->grid->y_unit.factor,
                           leaves ? 0 : 0xffffff});
  }
  TgPlotPrint(plot, "END\n");
  return status;
}

static TgStatus PrintView(TgPlot *plot, const TgStoredPattern *flow, View view, const TgEddy *near)
{
  TgPlotWindow(plot, flow->grid, view.window, view.frame);
  TgStatus status = PrintOuterLines(plot, flow, view, near);
  if (!status) status = PrintEddies(plot, flow, view, near);
  TgPlotPrint(plot, "plot $lines lw 0.8 lc rgb 0x%06x", LINE_COLOUR);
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
    if (eddy->right - eddy->left < SMALL_EDDY * Span(whole.x) ||
        eddy->high - eddy->low < SMALL_EDDY * Span(whole.y))
      chosen[count++] = eddy;
  return count;
}

static TgStatus PrintWhole(TgPlot *plot, const TgStoredPattern *flow, TgBox frame, int count,
                           const TgEddy **close)
{
  for (int i = 0; i < count; i++) {
    const TgWindow box = Around(close[i], 0.4);
    const bool is_upper = close[i]->y > flow->grid->whole.y.low + Span(flow->grid->whole.y) / 2;
    TgPlotPrint(
        plot,
        "set object rectangle from %.9g,%.9g to %.9g,%.9g front fs empty border lc rgb '#009e73' lw 1.2\n",
        box.x.low, box.y.low, box.x.high, box.y.high);
    TgPlotPrint(plot, "set label '{/:Bold %c}' at %.9g,%.9g center offset 0,%g front tc rgb '#007a58'\n",
                'A' + i, close[i]->x, is_upper ? box.y.low : box.y.high, is_upper ? -0.6 : 0.6);
  }
  return PrintView(plot, flow, (View){frame, flow->grid->whole}, NULL);
}

static TgStatus PrintCloseUp(TgPlot *plot, const TgStoredPattern *flow, int index, const TgEddy *eddy)
{
  const TgBox frame = TgPlotPanel(plot, index);
  const TgShownUnit unit = TgShowUnit(flow->subject, TG_UNIT_FLUX, 1);
  TgPlotPrint(plot, "set label '{/:Bold %c}   Δ{/:Italic ψ} = %.2g %s' at graph 0, 1 offset 0,0.7\n",
              'A' + index, fabs(eddy->psi - eddy->rim) * unit.factor, unit.symbol);
  return PrintView(plot, flow, (View){frame, Around(eddy, 0.4)}, eddy);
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
                  strokes[turn], fills[turn], turns[turn]);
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
  const int kinds = TgFigureChoosePanels(&flow->subject->drawing->style, count ? 2 : 1, panels);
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
