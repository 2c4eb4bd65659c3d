#include "app/output/worst_gaps_plot.h"

#include <math.h>
#include <string.h>

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"
#include "geometry/curve/curve.h"

enum { SAMPLES = 240, MAX_LADDERS = TG_MAX_ORDER + 2 };

/* The rows of one gap at one order. Its data blocks are $shape<i> and $trials<i>. */
typedef struct {
  int order, colour;
  bool is_ripple;
} Ladder;

typedef struct {
  int count, colours;
  Ladder ladders[MAX_LADDERS];
  TgRange eps;
} Picture;

static TgStatus PrintShape(TgPlot *plot, int index, const char *formula)
{
  TgGap *gap;
  const TgStatus status = TgGapCreateFormula(formula, &gap);
  if (status) return status;
  const double low = TgCurveMinimum(gap).value, high = TgCurveMaximum(gap).value;
  TgPlotPrint(plot, "$shape%d << END\n", index);
  for (int i = 0; i <= SAMPLES; i++) {
    double h;
    TgCurveTaylor(gap, (double)i / SAMPLES, 1, &h);
    TgPlotRow(plot, 3, (double[]){(double)i / SAMPLES, h, (h - high) / (high - low)});
  }
  TgPlotPrint(plot, "END\n");
  TgGapDestroy(gap);
  return TG_OK;
}

static TgStatus StartLadder(TgPlot *plot, Picture *picture, Ladder ladder, const char *formula)
{
  if (picture->count == MAX_LADDERS) return TgFail(TG_BAD_INPUT, "more than %d gaps", MAX_LADDERS);
  if (picture->count) TgPlotPrint(plot, "END\n");
  if (!picture->count || picture->ladders[picture->count - 1].order != ladder.order) picture->colours++;
  ladder.colour = picture->colours - 1;
  const TgStatus status = PrintShape(plot, picture->count, formula);
  TgPlotPrint(plot, "$trials%d << END\n", picture->count);
  picture->ladders[picture->count++] = ladder;
  return status;
}

static TgStatus PrintTrial(TgPlot *plot, const TgTable *table, size_t row, Picture *picture)
{
  double order = 0, eps = 0, ratio = 0;
  TgStatus status = TgStoredNumber(table, row, "order", &order);
  if (!status) status = TgStoredNumber(table, row, "eps", &eps);
  if (!status) status = TgStoredNumber(table, row, "ratio", &ratio);
  if (status) return status;
  const int column = TgTableFind(table, "regime");
  const char *regime = column < 0 ? "" : TgTableCell(table, row, column);
  const bool is_ripple = !strcmp(regime, "ripple"), is_thin = !strcmp(regime, "thin");
  if (!(is_ripple || is_thin) ||
      !(order >= 0 && order <= TG_MAX_ORDER && eps > 0 && isfinite(eps) && ratio > 0))
    return TgTableBlame(
        TgFail(TG_BAD_INPUT, "needs the regime thin or ripple, an order, and a positive eps and ratio"),
        table, row);
  const Ladder ladder = {.order = (int)order, .is_ripple = is_ripple};
  const Ladder *last = picture->count ? &picture->ladders[picture->count - 1] : NULL;
  if (!last || last->order != ladder.order || last->is_ripple != ladder.is_ripple)
    status = StartLadder(plot, picture, ladder, TgTableNamedCell(table, row, "gap"));
  TgRangeAddPositive(&picture->eps, eps);
  TgPlotRow(plot, 2, (double[]){eps, pow(ratio, 1 / (order + 2))});
  return TgTableBlame(status, table, row);
}

static void PrintShapes(TgPlot *plot, const Picture *picture, bool ripples)
{
  TgPlotPrint(plot, "set xlabel 'x'\nset xrange [0:1]\nset xtics 0.25\nset ytics 0.25\nset yrange [%s]\n",
              ripples ? "-1.05:0.05" : "0:1.05");
  TgPlotPrint(plot, "set title '%s' offset 0,-0.6\nplot NaN notitle",
              ripples ? "faint ripples: (h - 1) / depth" : "best as ε tends to 0: h");
  for (int i = 0; i < picture->count; i++)
    if (picture->ladders[i].is_ripple == ripples)
      TgPlotPrint(plot, ", $shape%d using 1:%d with lines lw 1.6 lc rgb 0x%06x notitle", i, 2 + ripples,
                  TgCurveColour(picture->ladders[i].colour, picture->colours));
  TgPlotPrint(plot, "\n");
}

static void PrintRoots(TgPlot *plot, const Picture *picture)
{
  TgPlotLogAxis(plot, "x", picture->eps);
  TgPlotPrint(plot, "set xlabel 'ε'\nset yrange [0:*]\nset ytics autofreq\n"
                    "set title '(a priori bound / true error)^{1/(order + 2)}' offset 0,-0.6\n"
                    "plot 1 with lines dt 3 lc rgb '#444444' notitle");
  for (int i = 0; i < picture->count; i++) {
    const Ladder *ladder = &picture->ladders[i];
    TgPlotPrint(plot, ", $trials%d with linespoints lw 1.2 pt %d ps 0.55 lc rgb 0x%06x notitle", i,
                TgCurveMarker(ladder->colour) - ladder->is_ripple,
                TgCurveColour(ladder->colour, picture->colours));
  }
  TgPlotPrint(plot, "\n");
}

static void PrintLegend(TgPlot *plot, const Picture *picture)
{
  TgPlotBeginLegend(plot);
  for (int i = 0; i < picture->count; i++)
    if (!i || picture->ladders[i].colour != picture->ladders[i - 1].colour)
      TgPlotOrderEntry(plot, picture->ladders[i].order, picture->ladders[i].colour, picture->colours);
  TgPlotPrint(plot, ", NaN with points pt 6 ps 0.55 lc rgb '#444444' title 'open: the ripples'\n");
}

static TgStatus Print(TgPlot *plot, const TgTable *table, int count, const TgPanel *panels)
{
  Picture picture = {.eps = TgRangeEmpty()};
  TgStatus status = TG_OK;
  for (size_t row = 0; row < TgTableRows(table) && !status; row++)
    status = PrintTrial(plot, table, row, &picture);
  if (status) return status;
  TgPlotPrint(plot, "END\n");
  for (int i = 0; i < count; i++) {
    (void)TgPlotPanel(plot, i);
    if (panels[i].kind == TG_PANEL_ROOT) PrintRoots(plot, &picture);
    else PrintShapes(plot, &picture, panels[i].kind == TG_PANEL_RIPPLE);
  }
  PrintLegend(plot, &picture);
  return TG_OK;
}

static int CountOrders(const TgTable *table)
{
  const int column = TgTableFind(table, "order");
  int count = 1;
  for (size_t row = 1; row < TgTableRows(table); row++)
    count += strcmp(TgTableCell(table, row, column), TgTableCell(table, row - 1, column)) != 0;
  return count;
}

TgStatus TgDrawWorstGaps(const TgSubject *subject)
{
  TgPanel panels[] = {
      {TG_PANEL_THIN, TG_PANEL_OF_ALL}, {TG_PANEL_RIPPLE, TG_PANEL_OF_ALL}, {TG_PANEL_ROOT, TG_PANEL_OF_ALL}};
  const int count = TgChoosePanels(subject->drawing, 3, panels);
  TgTable *table = NULL;
  TgPlot *plot = NULL;
  TgStatus status = TgStoredTableRead(subject->folder, "trials.csv", "gap", &table);
  if (!status && !TgTableRows(table))
    status = TgFail(TG_BAD_INPUT, "%s/trials.csv has no rows", subject->folder);
  if (!status)
    status = TgPlotBegin(subject->drawing,
                         (TgLayout){.title = "The gaps on which the a priori bound is tightest",
                                    .count = count,
                                    .columns = 3,
                                    .width = count > 1 ? 296 : 460,
                                    .height = 340,
                                    .margins = {60, 18, 30, 58},
                                    .entries = CountOrders(table) + 1,
                                    .entry_characters = 17},
                         &plot);
  if (!status) status = Print(plot, table, count, panels);
  TgTableDestroy(table);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "tighten");
}
