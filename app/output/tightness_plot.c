#include "app/output/tightness_plot.h"

#include "app/output/results_blocks.h"
#include "app/output/stored_table.h"

#include <math.h>
#include <stdlib.h>

/* The columns of a point, in the order that gnuplot gets them. */
enum { VALUE, RATIO_SHARP, RATIO, ROOT, TESTED, ORDER, COLUMNS };

typedef struct {
  double at[COLUMNS];
} Point;

/* One point for each order and value of the parameter, sorted in that way. */
typedef struct {
  const char *parameter;
  size_t count;
  Point *points;
} Family;

static TgStatus ReadPoint(const TgTable *table, size_t row, Point *point)
{
  double trusted = 0, within_theorem = 0;
  TgStatus status = TgStoredNumber(table, row, "value", &point->at[VALUE]);
  if (!status) status = TgStoredNumber(table, row, "order", &point->at[ORDER]);
  if (!status) status = TgStoredNumber(table, row, "ratio", &point->at[RATIO]);
  if (!status) status = TgStoredNumber(table, row, "ratio_sharp", &point->at[RATIO_SHARP]);
  if (!status) status = TgStoredNumber(table, row, "trusted", &trusted);
  if (!status) status = TgStoredNumber(table, row, "within_theorem", &within_theorem);
  if (!status && !(isfinite(point->at[VALUE]) && point->at[ORDER] >= 0 && point->at[ORDER] <= TG_MAX_ORDER))
    status = TgTableBlame(TgFail(TG_BAD_INPUT, "needs a finite value, and an order up to %d", TG_MAX_ORDER),
                          table, row);
  point->at[ROOT] = pow(point->at[RATIO], 1 / (point->at[ORDER] + 2));
  point->at[TESTED] = trusted == 1 && within_theorem == 1;
  return status;
}

static int ComparePoints(const void *left, const void *right)
{
  const double *a = ((const Point *)left)->at, *b = ((const Point *)right)->at;
  const int key = a[ORDER] != b[ORDER] ? ORDER : VALUE;
  return (a[key] > b[key]) - (a[key] < b[key]);
}

/* Keeps the smallest ratios over eps: of the rows that test the theorem, if there are any. */
static void MergeOverEps(Family *family)
{
  qsort(family->points, family->count, sizeof *family->points, ComparePoints);
  size_t kept = 0;
  for (size_t i = 0; i < family->count; i++) {
    const Point point = family->points[i];
    if (!kept || ComparePoints(&family->points[kept - 1], &point)) family->points[kept++] = point;
    Point *last = &family->points[kept - 1];
    if (point.at[TESTED] > last->at[TESTED]) *last = point;
    for (int column = RATIO_SHARP; column <= ROOT && point.at[TESTED] == last->at[TESTED]; column++)
      last->at[column] = fmin(last->at[column], point.at[column]);
  }
  family->count = kept;
}

static bool StartsCurve(const Family *family, size_t i)
{
  return !i || family->points[i].at[ORDER] != family->points[i - 1].at[ORDER];
}

static int CountCurves(const Family *family)
{
  int curves = 0;
  for (size_t i = 0; i < family->count; i++) curves += StartsCurve(family, i);
  return curves;
}

static void PrintData(TgPlot *plot, const Family *family)
{
  TgRange range = TgRangeEmpty();
  TgPlotPrint(plot, "$family << END\n");
  for (size_t i = 0; i < family->count; i++) {
    const double *at = family->points[i].at;
    if (i && StartsCurve(family, i)) TgPlotPrint(plot, "\n\n");
    TgPlotRow(plot, COLUMNS, at);
    range = (TgRange){fmin(range.low, at[VALUE]), fmax(range.high, at[VALUE])};
  }
  TgPlotPrint(plot, "END\nset xlabel %s\n", TgPlotQuote(family->parameter).text);
  const double margin =
      range.high > range.low ? 0.04 * (range.high - range.low) : 0.5 * fabs(range.low) + (range.low == 0);
  TgPlotPrint(plot, "set xrange [%.15g:%.15g]\nset xtics %g\n", range.low - margin, range.high + margin,
              TgTickStep(range.high - range.low + 2 * margin));
}

static void PrintPanel(TgPlot *plot, const Family *family, int column)
{
  TgRange range = TgRangeEmpty();
  for (size_t i = 0; i < family->count; i++) TgRangeAddPositive(&range, family->points[i].at[column]);
  TgPlotLogAxis(plot, "y", range);
  TgPlotPrint(plot, "plot NaN notitle");
  for (int curve = 0, curves = CountCurves(family); curve < curves; curve++) {
    const unsigned colour = TgCurveColour(curve, curves);
    TgPlotPrint(plot, ", $family index %d using 1:%d with lines lw 1.2 lc rgb 0x%06x notitle", curve,
                column + 1, colour);
    for (int tested = 0; tested < 2; tested++)
      TgPlotPrint(plot,
                  ", $family index %d using 1:($%d == %d ? $%d : NaN) with points pt %d ps 0.55 lc rgb "
                  "0x%06x notitle",
                  curve, TESTED + 1, tested, column + 1, TgCurveMarker(curve) - 1 + tested, colour);
  }
  TgPlotPrint(plot, "\n");
}

static TgStatus Plot(const Family *family, const char *folder)
{
  static const char *const titles[] = {"computable bound / true error", "a priori bound / true error",
                                       "(a priori bound / true error)^{1/(order + 2)}"};
  enum { LEGEND = 470 };
  const int curves = CountCurves(family), legend_rows = (curves + 6) / 7;
  TgPlot *plot = NULL;
  TgStatus status = TgPlotCreate(1120, LEGEND + 20 * legend_rows + 34, &plot);
  if (status) return status;
  PrintData(plot, family);
  TgPlotBeginPanels(plot, "Tightness of the bounds on the velocity error");
  for (int i = 0; i < 3; i++) {
    TgPlotPanel(plot, (TgBox){70 + 366 * i, 62, 296, 350});
    TgPlotPrint(plot, "set title '%s' offset 0,-0.6\n", titles[i]);
    PrintPanel(plot, family, RATIO_SHARP + i);
  }
  TgPlotBeginLegend(plot, LEGEND, legend_rows);
  for (size_t i = 0, curve = 0; i < family->count; i++)
    if (StartsCurve(family, i))
      TgPlotOrderEntry(plot, (int)family->points[i].at[ORDER], (int)curve++, curves);
  TgPlotPrint(plot, "\n");
  TgPlotBeginLegend(plot, LEGEND + 20 * legend_rows + 4, 1);
  TgPlotPrint(
      plot,
      ", NaN with points pt 6 ps 0.55 lc rgb '#444444' title 'open: outside the theorem, or not trusted'\n");
  status = TgPlotSave(plot, folder, "tightness");
  TgPlotDestroy(plot);
  return status;
}

static void AddSection(TgDocument *document, const Family *family)
{
  TgDocumentAdd(document, TG_BLOCK_HEADING, "Tightness against %s", family->parameter);
  TgDocumentAddFigure(document, "tightness",
                      "The smallest ratio of each bound to the true error, over the trusted ε inside the "
                      "theorem's range, or over all ε "
                      "where there are none. The root is the factor by which ρₖ could at most grow.");
  TgDocumentAddHeader(document, "order|tightest value|a priori ratio|its root|computable ratio there");
  const Point *best = NULL;
  for (size_t i = 0; i < family->count; i++) {
    const Point *point = &family->points[i];
    if (point->at[TESTED] && point->at[RATIO] > 0 && (!best || point->at[RATIO] < best->at[RATIO]))
      best = point;
    if (i + 1 < family->count && !StartsCurve(family, i + 1)) continue;
    TgAddNumberCell(document, "%.0f", point->at[ORDER]);
    static const int columns[] = {VALUE, RATIO, ROOT, RATIO_SHARP};
    for (int j = 0; j < 4; j++) TgAddNumberCell(document, "%.4g", best ? best->at[columns[j]] : NAN);
    TgDocumentEndRow(document);
    best = NULL;
  }
}

TgStatus TgDrawTightness(const char *folder, TgDocument *document)
{
  TgTable *table = NULL;
  TgStatus status = TgStoredTableRead(folder, "tightness.csv", "ratio", &table);
  if (status) return status;
  Family family = {.count = TgTableRows(table), .points = calloc(TgTableRows(table) + 1, sizeof(Point))};
  if (!family.points) status = TgOutOfMemory();
  for (size_t i = 0; i < family.count && !status; i++) status = ReadPoint(table, i, &family.points[i]);
  if (!status && family.count) {
    family.parameter = TgTableCell(table, 0, TgTableFind(table, "parameter"));
    MergeOverEps(&family);
    AddSection(document, &family);
    status = Plot(&family, folder);
  }
  free(family.points);
  TgTableDestroy(table);
  return status;
}
