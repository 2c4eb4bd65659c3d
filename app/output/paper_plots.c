#include "app/output/paper_plots.h"

#include "app/output/flow_plots.h"
#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"
#include "app/output/sweep_plots.h"
#include "app/output/sweep_report.h"
#include "text/file.h"
#include "validate/paper/printed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Two columns of a stored table. */
typedef struct {
  size_t count;
  double *x, *y;
} Pairs;

static TgStatus ReadPairs(const char *folder, const char *name, const char *x, const char *y, Pairs *pairs)
{
  TgTable *table = NULL;
  TgStatus status = TgStoredTableRead(folder, name, y, &table);
  if (!status) status = TgStoredColumn(table, x, &pairs->x);
  if (!status) status = TgStoredColumn(table, y, &pairs->y);
  if (!status && !(pairs->count = TgTableRows(table)))
    status = TgFail(TG_BAD_INPUT, "%s has no rows to draw", TgTablePath(table));
  TgTableDestroy(table);
  return status;
}

static void PrintPairs(TgPlot *plot, const char *name, Pairs pairs)
{
  TgPlotPrint(plot, "$%s << END\n", name);
  for (size_t i = 0; i < pairs.count; i++) TgPlotRow(plot, 2, (double[]){pairs.x[i], pairs.y[i]});
  TgPlotPrint(plot, "END\n");
}

static void FreePairs(Pairs pairs)
{
  free(pairs.x);
  free(pairs.y);
}

static void PrintRho(TgPlot *plot, Pairs rho)
{
  PrintPairs(plot, "rho", rho);
  TgPlotPrint(plot,
              "set ylabel '1/{/:Italic ρ_k}'\nplot [] [0:10] $rho using 1:(1/$2) with linespoints pt 7 ps "
              "0.55 lw 1.2 lc rgb 0x%06x\n",
              TgCurveColour(0, 2));
}

static void PrintTheta(TgPlot *plot, Pairs theta)
{
  TgRange range = TgRangeEmpty();
  for (size_t i = 0; i < theta.count; i++) TgRangeAddPositive(&range, theta.y[i]);
  PrintPairs(plot, "theta", theta);
  TgPlotLogAxis(plot, "y", range);
  TgPlotPrint(plot,
              "set ylabel '{/:Italic θ_k}'\nplot $theta with linespoints pt 5 ps 0.55 lw 1.2 lc rgb 0x%06x\n",
              TgCurveColour(1, 2));
}

static TgStatus DrawConstants(TgDrawing *drawing, const char *folder)
{
  TgPanel panels[] = {{TG_PANEL_RHO, TG_PANEL_OF_ALL}, {TG_PANEL_THETA, TG_PANEL_OF_ALL}};
  const int count = TgChoosePanels(drawing, 2, panels);
  Pairs rho = {0}, theta = {0};
  TgPlot *plot = NULL;
  TgStatus status = ReadPairs(folder, "constants.csv", "k", "rho", &rho);
  if (!status) status = ReadPairs(folder, "constants.csv", "k", "theta", &theta);
  if (!status)
    status = TgPlotBegin(
        drawing,
        (TgLayout){.count = count, .columns = 2, .width = 460, .height = 320, .margins = {84, 16, 16, 60}},
        &plot);
  if (!status) TgPlotPrint(plot, "unset key\nset xlabel '{/:Italic k}'\nset xrange [-1:26]\n");
  for (int i = 0; i < count && !status; i++) {
    (void)TgPlotPanel(plot, i);
    if (panels[i].kind == TG_PANEL_RHO) PrintRho(plot, rho);
    else PrintTheta(plot, theta);
  }
  status = TgPlotSave(drawing, plot, status, folder, "constants");
  FreePairs(rho);
  FreePairs(theta);
  return status;
}

static double PartialSum(Pairs terms, int order, double eps)
{
  double sum = 0;
  for (size_t i = 0; i < terms.count && terms.x[i] <= order; i++) sum += terms.y[i] * pow(eps, terms.x[i]);
  return sum;
}

/* The data block $order<N>, up to where the curve leaves the frame, and its label there. */
static void PrintPartialSums(TgPlot *plot, Pairs terms, int order, TgRange eps, TgRange u)
{
  enum { STEPS = 400 };
  double x = 0, y = 0;
  TgPlotPrint(plot, "$order%d << END\n", order);
  for (int step = 0; step <= STEPS && (!step || (y >= u.low && y <= u.high)); step++) {
    x = eps.high * step / STEPS;
    y = PartialSum(terms, order, x);
    TgPlotRow(plot, 2, (double[]){x, y});
  }
  TgPlotPrint(plot, "END\n");
  if (y > u.high) TgPlotPrint(plot, "set label '%d' at first %.6g, graph 1.03 center\n", order, x);
  else if (y < u.low)
    TgPlotPrint(plot, "set label '%d' at first %.6g, graph 0.03 left offset 0.4,0\n", order, x);
  else TgPlotPrint(plot, "set label '%d' at graph 1.008, first %.9g\n", order, y);
}

static void PrintPoint(TgDrawing *drawing, TgPlot *plot, Pairs terms, Pairs flow)
{
  int orders[] = {0, 2, 4, 6, 10, 16, 20, 30, 50};
  const int curves = TgChooseOrders(drawing, sizeof orders / sizeof *orders, orders);
  const TgRange eps = {0, 0.31}, u = {terms.y[0] - 0.002, terms.y[0] + 0.011};
  for (int i = 0; i < curves; i++) PrintPartialSums(plot, terms, orders[i], eps, u);
  PrintPairs(plot, "flow", flow);
  const TgBox frame = TgPlotPanel(plot, 0);
  TgPlotKey(plot, frame.left + frame.width + 40, frame.top, curves + 1);
  TgPlotPrint(plot,
              "set xlabel '{/:Italic ε}'\nset ylabel '{/:Italic u} at {/:Italic x} = 3/8, {/:Italic y} = "
              "3{/:Italic h}/4'\nset format y '%%.3f'\n"
              "plot [%g:%g] [%.9g:%.9g] NaN notitle",
              eps.low, eps.high, u.low, u.high);
  for (int i = 0; i < curves; i++)
    TgPlotPrint(plot, ", $order%d with lines lw 1.6 lc rgb 0x%06x title 'order %d'", orders[i],
                TgCurveColour(i, curves), orders[i]);
  TgPlotPrint(plot, ", $flow with points pt 7 ps 0.6 lc rgb '#d55e00' title 'finite elements'\n");
}

static TgStatus DrawPoint(TgDrawing *drawing, const char *folder)
{
  Pairs terms = {0}, flow = {0};
  TgPlot *plot = NULL;
  TgStatus status = ReadPairs(folder, "point_series.csv", "order", "u", &terms);
  if (!status) status = ReadPairs(folder, "point_flow.csv", "eps", "u", &flow);
  if (!status)
    status = TgPlotBegin(drawing,
                         (TgLayout){.count = 1,
                                    .columns = 1,
                                    .width = 820,
                                    .height = 440,
                                    .margins = {90, 40, 32, 58},
                                    .beside = 170},
                         &plot);
  if (!status) PrintPoint(drawing, plot, terms, flow);
  status = TgPlotSave(drawing, plot, status, folder, "point");
  FreePairs(terms);
  FreePairs(flow);
  return status;
}

static TgStatus DrawFields(TgSubject subject, const TgPaperGap *paper, const char *table,
                           TgContourChoice choice, const char *stem)
{
  subject.title = TgPhraseOf("a = %s,   ε = %g%s", paper->name, TG_PAPER_CONTOUR_EPS,
                             strcmp(stem, "throat") ? "" : ":   the narrow part");
  TgFieldGrid grid;
  TgStatus status = TgFieldGridLoad(&subject, table, &grid);
  if (!status) status = TgDrawContours(&subject, &grid, choice, stem);
  TgFieldGridClear(&grid);
  return status;
}

/* The first are the two sweeps'. */
static TgStatus DrawPicture(TgDrawing *drawing, const char *folder, int picture)
{
  const TgPaperGap *paper = &tg_paper_gaps[picture == 1 || picture > 3];
  const TgPath path = TgPathJoin(folder, paper->folder);
  const TgSubject subject = TgSubjectOf(drawing, path.text, NULL);
  switch (picture) {
  case 0:
  case 1: return TgDrawSweep(&subject);
  case 2: return DrawFields(subject, paper, "contours.csv", TG_CONTOURS_VORTICITY, "vorticity");
  case 3: return DrawFields(subject, paper, "contours.csv", TG_CONTOURS_PRESSURE, "pressure");
  case 4: return DrawFields(subject, paper, "contours.csv", TG_CONTOURS_BOTH, "contours");
  case 5: return DrawFields(subject, paper, "throat.csv", TG_CONTOURS_BOTH, "throat");
  case 6: return DrawConstants(drawing, folder);
  default: return DrawPoint(drawing, folder);
  }
}

TgStatus TgDrawPaperPictures(TgDrawing *drawing, const char *folder, int share, int shares)
{
  enum { PICTURES = 8 };
  TgStatus status = TG_OK;
  for (int picture = share; picture < PICTURES && !status; picture += shares)
    status = DrawPicture(drawing, folder, picture);
  status = TgDrawingFinish(drawing, status);
  for (int gap = share; gap < TG_PAPER_GAPS && !status; gap += shares)
    status = TgWriteSweepReport(TgPathJoin(folder, tg_paper_gaps[gap].folder).text);
  return status;
}
