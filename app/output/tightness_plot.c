#include "app/output/tightness_plot.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/results_blocks.h"
#include "app/output/stored_family.h"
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
  TgTable *table;
  const char *parameter;
  TgRange eps;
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
  if (!status && !(isfinite(point->at[VALUE]) && point->at[ORDER] >= 0 && point->at[ORDER] <= TG_MAX_ORDER &&
                   point->at[ORDER] == floor(point->at[ORDER])))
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

/* Returns the range of the parameter. */
static TgRange PrintData(TgPlot *plot, const Family *family)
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
  return range;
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

static void KeepOrders(TgDrawing *drawing, Family *family)
{
  int orders[TG_MAX_ORDER + 1], count = 0;
  for (size_t i = 0; i < family->count; i++)
    if (StartsCurve(family, i)) orders[count++] = (int)family->points[i].at[ORDER];
  count = TgChooseOrders(drawing, count, orders);
  size_t kept = 0;
  for (size_t i = 0; i < family->count; i++)
    for (int j = 0; j < count; j++)
      if (family->points[i].at[ORDER] == orders[j]) family->points[kept++] = family->points[i];
  family->count = kept;
}

static TgStatus Plot(const TgSubject *subject, Family *family)
{
  static const char *const titles[] = {"computable bound / true error", "a priori bound / true error",
                                       "(a priori bound / true error)^{1/(order + 2)}"};
  const TgPhrase title =
      TgTitleWith(subject, TgPhraseOf("%s%s", family->eps.low < family->eps.high ? "the tightest of " : "",
                                      TgEpsText(family->eps).text)
                               .text);
  KeepOrders(subject->drawing, family);
  TgPanel panels[] = {{TG_PANEL_BOUND_SHARP, TG_PANEL_OF_ALL},
                      {TG_PANEL_BOUND, TG_PANEL_OF_ALL},
                      {TG_PANEL_ROOT, TG_PANEL_OF_ALL}};
  const int curves = CountCurves(family), count = TgChoosePanels(subject->drawing, 3, panels);
  TgPlot *plot = NULL;
  const TgStatus status = TgPlotBegin(subject->drawing,
                                      (TgLayout){.title = title.text,
                                                 .count = count,
                                                 .columns = 3,
                                                 .width = count > 1 ? 296 : 460,
                                                 .height = 340,
                                                 .margins = {60, 18, 30, 54},
                                                 .entries = curves + 1,
                                                 .entry_characters = 24},
                                      &plot);
  if (status) return status;
  const TgRange range = PrintData(plot, family);
  for (int i = 0; i < count; i++) {
    const int ratio = (int)panels[i].kind - TG_PANEL_BOUND_SHARP;
    TgPlotLinearAxis(plot, "x", TgRangePadded(range), TgPlotPanel(plot, i).width);
    TgPlotPrint(plot, "set title '%s' offset 0,-0.6\n", titles[ratio]);
    PrintPanel(plot, family, RATIO_SHARP + ratio);
  }
  TgPlotBeginLegend(plot);
  for (size_t i = 0, curve = 0; i < family->count; i++)
    if (StartsCurve(family, i))
      TgPlotOrderEntry(plot, (int)family->points[i].at[ORDER], (int)curve++, curves);
  TgPlotPrint(plot, ", NaN with points pt 6 ps 0.55 lc rgb '#444444' title 'not a test of the theorem'\n");
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "tightness");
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

/* Clear *family even after a failure. */
static TgStatus Load(const char *folder, Family *family)
{
  *family = (Family){.eps = TgRangeEmpty()};
  TgStatus status = TgStoredTableRead(folder, "tightness.csv", "ratio", &family->table);
  if (status) return status;
  family->count = TgTableRows(family->table);
  family->points = calloc(family->count + 1, sizeof(Point));
  if (!family->points) return TgOutOfMemory();
  for (size_t i = 0; i < family->count && !status; i++) {
    double eps = 0;
    status = ReadPoint(family->table, i, &family->points[i]);
    if (!status) status = TgStoredNumber(family->table, i, "eps", &eps);
    TgRangeAddPositive(&family->eps, eps);
  }
  if (status || !family->count) return status;
  family->parameter = TgTableNamedCell(family->table, 0, "parameter");
  MergeOverEps(family);
  return TG_OK;
}

static void Clear(Family *family)
{
  free(family->points);
  TgTableDestroy(family->table);
}

TgStatus TgDrawTightness(const TgSubject *subject)
{
  Family family;
  TgStatus status = Load(subject->folder, &family);
  if (!status && family.count) status = Plot(subject, &family);
  Clear(&family);
  return status;
}

TgStatus TgAddTightnessSection(TgDocument *document, const char *folder)
{
  Family family;
  const TgStatus status = Load(folder, &family);
  if (!status && family.count) AddSection(document, &family);
  Clear(&family);
  return status;
}
