#include "app/output/paper_plots.h"

#include "app/output/contour_plot.h"
#include "app/output/phrase.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"
#include "app/output/sweep_report.h"
#include "text/file.h"
#include "validate/paper/printed.h"

#include <math.h>
#include <stdlib.h>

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

static void PrintConstants(TgPlot *plot, Pairs rho, Pairs theta)
{
  TgRange range = TgRangeEmpty();
  for (size_t i = 0; i < theta.count; i++) TgRangeAddPositive(&range, theta.y[i]);
  PrintPairs(plot, "rho", rho);
  PrintPairs(plot, "theta", theta);
  TgPlotPrint(plot, "set multiplot\nunset key\nset xlabel '{/:Italic k}'\nset xrange [-1:26]\nset ylabel "
                    "'1/{/:Italic ρ_k}'\n");
  TgPlotPanel(plot, (TgBox){70, 16, 470, 320});
  TgPlotPrint(plot, "plot [] [0:10] $rho using 1:(1/$2) with linespoints pt 7 ps 0.55 lw 1.2 lc rgb 0x%06x\n",
              TgCurveColour(0, 2));
  TgPlotPanel(plot, (TgBox){634, 16, 470, 320});
  TgPlotLogAxis(plot, "y", range);
  TgPlotPrint(plot,
              "set ylabel '{/:Italic θ_k}'\nplot $theta with linespoints pt 5 ps 0.55 lw 1.2 lc rgb 0x%06x\n",
              TgCurveColour(1, 2));
}

static TgStatus DrawConstants(const char *folder)
{
  Pairs rho = {0}, theta = {0};
  TgPlot *plot = NULL;
  TgStatus status = ReadPairs(folder, "constants.csv", "k", "rho", &rho);
  if (!status) status = ReadPairs(folder, "constants.csv", "k", "theta", &theta);
  if (!status) status = TgPlotCreate(1120, 396, &plot);
  if (!status) PrintConstants(plot, rho, theta);
  if (!status) status = TgPlotSave(plot, folder, "constants");
  TgPlotDestroy(plot);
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

static void PrintPoint(TgPlot *plot, Pairs terms, Pairs flow)
{
  static const int orders[] = {0, 2, 4, 6, 10, 16, 20, 30, 50};
  enum { CURVES = sizeof orders / sizeof *orders };
  const TgRange eps = {0, 0.31}, u = {terms.y[0] - 0.002, terms.y[0] + 0.011};
  for (int i = 0; i < CURVES; i++) PrintPartialSums(plot, terms, orders[i], eps, u);
  PrintPairs(plot, "flow", flow);
  TgPlotPanel(plot, (TgBox){90, 32, 820, 440});
  TgPlotKey(plot, 950, 32, CURVES + 1);
  TgPlotPrint(plot,
              "set xlabel '{/:Italic ε}'\nset ylabel '{/:Italic u} at {/:Italic x} = 3/8, {/:Italic y} = "
              "3{/:Italic h}/4'\nset format y '%%.3f'\n"
              "plot [%g:%g] [%.9g:%.9g] NaN notitle",
              eps.low, eps.high, u.low, u.high);
  for (int i = 0; i < CURVES; i++)
    TgPlotPrint(plot, ", $order%d with lines lw 1.6 lc rgb 0x%06x title 'order %d'", orders[i],
                TgCurveColour(i, CURVES), orders[i]);
  TgPlotPrint(plot, ", $flow with points pt 7 ps 0.6 lc rgb '#d55e00' title 'finite elements'\n");
}

static TgStatus DrawPoint(const char *folder)
{
  Pairs terms = {0}, flow = {0};
  TgPlot *plot = NULL;
  TgStatus status = ReadPairs(folder, "point_series.csv", "order", "u", &terms);
  if (!status) status = ReadPairs(folder, "point_flow.csv", "eps", "u", &flow);
  if (!status) status = TgPlotCreate(1120, 530, &plot);
  if (!status) PrintPoint(plot, terms, flow);
  if (!status) status = TgPlotSave(plot, folder, "point");
  TgPlotDestroy(plot);
  FreePairs(terms);
  FreePairs(flow);
  return status;
}

static TgStatus DrawPicture(const char *folder, int picture)
{
  const TgPaperGap *paper = &tg_paper_gaps[picture < 3 ? 0 : 1];
  const TgPath path = TgPathJoin(folder, paper->folder);
  const TgPhrase title = TgPhraseOf("a = %s,   ε = %g", paper->name, TG_PAPER_CONTOUR_EPS);
  switch (picture) {
  case 0: return TgDrawContours(path.text, "contours.csv", TG_CONTOURS_VORTICITY, title.text, "vorticity");
  case 1: return TgDrawContours(path.text, "contours.csv", TG_CONTOURS_PRESSURE, title.text, "pressure");
  case 2:
  case 3: return TgDrawSweep(path.text);
  case 4: return TgDrawContours(path.text, "contours.csv", TG_CONTOURS_BOTH, title.text, "contours");
  case 5:
    return TgDrawContours(path.text, "throat.csv", TG_CONTOURS_BOTH,
                          TgPhraseOf("%s:   the narrow part", title.text).text, "throat");
  case 6: return DrawConstants(folder);
  default: return DrawPoint(folder);
  }
}

TgStatus TgDrawPaperPictures(const char *folder, int share, int shares)
{
  enum { PICTURES = 8 };
  TgStatus status = TG_OK;
  for (int picture = share; picture < PICTURES && !status; picture += shares)
    status = DrawPicture(folder, picture);
  return status;
}
