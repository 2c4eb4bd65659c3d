#include "app/output/streamlines.h"

#include "app/output/plot_style.h"

#include <stdlib.h>

enum { THROUGH_LINES = 11, NEAR_LINES = 7, EDDY_LINES = 5, LEAST_PIXELS = 24, MOST_PIXELS = 2000 };

/* Where the outline is drawn, from the rim to the centre: on a wall, and elsewhere, where a grid found the
 * rim. */
static const double WALL_OUTLINE = 1e-5, FREE_OUTLINE = 1e-2;

const unsigned tg_eddy_fills[2] = {0xcfe5f5, 0xfde0c5}, tg_eddy_strokes[2] = {0x0072b2, 0xd55e00};

TgWindow TgWindowAround(const TgEddy *eddy, double margin)
{
  const double dx = margin * (eddy->right - eddy->left), dy = margin * (eddy->high - eddy->low);
  return (TgWindow){{eddy->left - dx, eddy->right + dx}, {eddy->low - dy, eddy->high + dy}};
}

/* The loops of psi - zero, over `unit`, in a part of the view. */
static TgStatus Trace(const TgStoredPattern *flow, TgView view, TgWindow part, double zero, double unit,
                      int count, const double *levels, TgLoops *loops)
{
  const double columns = 1.5 * view.frame.width * TgRangeSpan(part.x) / TgRangeSpan(view.window.x);
  const double rows = 1.5 * view.frame.height * TgRangeSpan(part.y) / TgRangeSpan(view.window.y);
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
static void PrintArrows(TgPlot *plot, TgView view, const TgLoops *loops, const TgLoop *loop, double x,
                        double sense, unsigned colour)
{
  enum { LENGTH = 7 };
  const double along = view.frame.width / TgRangeSpan(view.window.x),
               across = view.frame.height / TgRangeSpan(view.window.y);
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
TgStatus TgPlotOuterLines(TgPlot *plot, const TgStoredPattern *flow, TgView view, const TgEddy *near)
{
  TgRange through = {fmin(0, flow->Q), fmax(0, flow->Q)};
  if (flow->eddy_count)
    through = (TgRange){fmin(through.low, flow->eddies->rim), fmax(through.high, flow->eddies->rim)};
  for (int i = 0; !flow->eddy_count && i < flow->grid->columns * flow->grid->rows; i++)
    through = (TgRange){fmin(through.low, flow->psi[i]), fmax(through.high, flow->psi[i])};
  double levels[THROUGH_LINES];
  for (int i = 0; i < THROUGH_LINES; i++) levels[i] = near ? 2 * pow(4, i) : (i + 0.5) / THROUGH_LINES;
  const double unit = near ? near->rim - near->psi : TgRangeSpan(through);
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
                  view.window.x.low + (near ? 0.5 : 0.04) * TgRangeSpan(view.window.x), unit,
                  TG_STREAMLINE_COLOUR);
  TgLoopsClear(&loops);
  return status;
}

/* Appends to the open block its outline, if `filled`, or else its lines. In each period that the view shows.
 */
static void PrintEddyLoops(TgPlot *plot, const TgStoredPattern *flow, TgView view, const TgEddy *eddy,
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
        TgPlotLoop(plot, loops, loop, shift, (filled ? tg_eddy_fills : tg_eddy_strokes)[anticlockwise]);
  }
}

static TgStatus TraceEddy(TgPlot *plot, const TgStoredPattern *flow, TgView view, const TgEddy *eddy,
                          TgLoops *loops)
{
  enum { ROOM_FOR_ARROWS = 50, PIXELS_A_LINE = 10 };
  const double pixels = fmin(view.frame.width * (eddy->right - eddy->left) / TgRangeSpan(view.window.x),
                             view.frame.height * (eddy->high - eddy->low) / TgRangeSpan(view.window.y));
  const int lines = (int)fmin(EDDY_LINES, 1 + pixels / PIXELS_A_LINE);
  double levels[EDDY_LINES] = {eddy->rim == 0 || eddy->rim == flow->Q ? WALL_OUTLINE : FREE_OUTLINE};
  for (int i = 1; i < lines; i++) levels[i] = (i - 0.5) / (lines - 1);
  const TgStatus status =
      Trace(flow, view, TgWindowAround(eddy, 0.02), eddy->rim, eddy->psi - eddy->rim, lines, levels, loops);
  for (const TgLoop *loop = loops->loops;
       loop && loop < loops->loops + loops->count && pixels > ROOM_FOR_ARROWS; loop++)
    if (loop->level == 2 && TgLoopEncloses(loops, loop, (TgPoint){eddy->x, eddy->y}))
      PrintArrows(plot, view, loops, loop, eddy->x, eddy->psi - eddy->rim,
                  tg_eddy_strokes[eddy->psi > eddy->rim]);
  return status;
}

/* A close-up leaves out the eddies that are far larger than it. */
TgStatus TgPlotEddies(TgPlot *plot, const TgStoredPattern *flow, TgView view, const TgEddy *near)
{
  TgLoops *loops = calloc((size_t)flow->eddy_count + 1, sizeof *loops);
  TgStatus status = loops ? TG_OK : TgOutOfMemory();
  for (int i = 0; i < flow->eddy_count && !status; i++) {
    const TgEddy *eddy = &flow->eddies[i];
    if (!near || (eddy->right - eddy->left < TgRangeSpan(view.window.x) &&
                  fabs(eddy->x - near->x) < TgRangeSpan(view.window.x)))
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
