#include "app/output/batch_report.h"

#include "app/output/results_blocks.h"
#include "app/output/stored_results.h"
#include "app/output/stored_table.h"
#include "app/output/tightness_plot.h"

#include <math.h>
#include <string.h>

enum { ORDERS = TG_MAX_ORDER / 2 + 1, MOST_LISTED = 50 };

/* The rows of one order, as the data block $order<N>: eps, err_u, bound_sharp, bound, and whether the row
 * tests the theorem. Widens the ranges of eps, errors and bounds. Returns how many there are. */
static int PrintOrder(TgPlot *plot, TgResults results, int order, TgRange ranges[3])
{
  int count = 0;
  TgPlotPrint(plot, "$order%d << END\n", order);
  for (int i = 0; i < results.count; i++)
    for (int j = 0; j < results.outcomes[i].row_count; j++) {
      const TgCaseRow *row = &results.outcomes[i].rows[j];
      if (row->errors.order != order || row->errors.u <= 0) continue;
      const double values[] = {results.cases[i].eps, row->errors.u, row->bounds.bound_sharp,
                               row->bounds.bound, TgRowIsTrusted(row) && row->bounds.within_theorem};
      TgPlotRow(plot, 5, values);
      for (int k = 0; k < 4; k++) TgRangeAddPositive(&ranges[k < 2 ? k : 2], values[k]);
      TgRangeAddPositive(&ranges[2], row->errors.u);
      count++;
    }
  TgPlotPrint(plot, "END\n");
  return count;
}

static void PrintScatter(TgPlot *plot, int curves, const int *orders, int x, int y)
{
  TgPlotPrint(plot, "plot %s lc rgb '#444444' dt (2,3) notitle", x == 1 ? "NaN" : "x");
  for (int curve = 0; curve < curves; curve++)
    for (int tested = 0; tested < 2; tested++)
      TgPlotPrint(
          plot, ", $order%d using %d:($5 == %d ? $%d : NaN) with points pt %d ps 0.5 lc rgb 0x%06x notitle",
          orders[curve], x, tested, y, TgCurveMarker(curve) - 1 + tested, TgCurveColour(curve, curves));
  TgPlotPrint(plot, "\n");
}

static TgStatus DrawAllRows(TgResults results, const char *folder)
{
  static const char *const titles[] = {"true error", "computable bound", "a priori bound"};
  enum { LEGEND = 450, LEGEND_ROWS = 2 };
  TgPlot *plot = NULL;
  TgStatus status = TgPlotCreate(1120, LEGEND + 20 * LEGEND_ROWS + 34, &plot);
  if (status) return status;
  TgRange ranges[3] = {TgRangeEmpty(), TgRangeEmpty(), TgRangeEmpty()};
  int orders[ORDERS], curves = 0;
  for (int order = 0; order <= TG_MAX_ORDER; order += 2)
    if (PrintOrder(plot, results, order, ranges)) orders[curves++] = order;

  TgPlotBeginPanels(plot, "The velocity error of every case, and its bounds");
  if (!curves) TgPlotPrint(plot, "set label 1 'no error above zero' at graph 0.5, 0.7 center\n");
  for (int i = 0; i < 3; i++) {
    TgPlotPanel(plot, (TgBox){84 + 366 * i, 50, 280, 340});
    TgPlotLogAxis(plot, "x", ranges[i > 0]);
    TgPlotLogAxis(plot, "y", ranges[1 + (i > 0)]);
    TgPlotPrint(plot, "set xlabel '%s'\nset ylabel '%s'\n", i ? titles[0] : "{/:Italic ε}", titles[i]);
    PrintScatter(plot, curves, orders, 1 + (i > 0), 2 + i);
  }
  TgPlotBeginLegend(plot, LEGEND, curves > 13 ? LEGEND_ROWS : 1);
  for (int curve = 0; curve < curves; curve++) TgPlotOrderEntry(plot, orders[curve], curve, curves);
  TgPlotPrint(plot, "\n");
  TgPlotBeginLegend(plot, LEGEND + (curves > 13 ? 44 : 24), 1);
  TgPlotPrint(
      plot,
      ", NaN with points pt 6 ps 0.55 lc rgb '#444444' title 'open: outside the theorem, or not trusted'"
      ", NaN with lines lc rgb '#444444' dt (2,3) title 'bound = error'\n");
  status = TgPlotSave(plot, folder, "errors");
  TgPlotDestroy(plot);
  return status;
}

static const char *Cell(const TgTable *table, size_t row, const char *column)
{
  return TgTableCell(table, row, TgTableFind(table, column));
}

static void AddUnfinished(TgDocument *document, const TgTable *cases)
{
  size_t unfinished = 0, listed = 0;
  for (size_t i = 0; i < TgTableRows(cases); i++) unfinished += strcmp(Cell(cases, i, "status"), "done") != 0;
  if (!unfinished) return;
  TgDocumentAdd(document, TG_BLOCK_BAD_NEWS,
                "%zu of the %zu solves failed or fell short of their digits. cases.csv lists them all.",
                unfinished, TgTableRows(cases));
  for (size_t i = 0; i < TgTableRows(cases); i++)
    if (strcmp(Cell(cases, i, "status"), "done") != 0 && listed++ < MOST_LISTED)
      TgDocumentAdd(document, TG_BLOCK_ITEM, "%s, ε = %s, %s: %s", Cell(cases, i, "case"),
                    Cell(cases, i, "eps"), Cell(cases, i, "status"), Cell(cases, i, "message"));
}

/* The sweep that a row of cases.csv belongs to. Both tables are in the same order, so it starts at *next. */
static TgResults TakeSweep(TgResults results, const char *name, int *next)
{
  const int first = *next;
  while (*next < results.count && !strcmp(results.cases[*next].name, name)) ++*next;
  return *next > first ? (TgResults){*next - first, results.cases + first, results.outcomes + first}
                       : (TgResults){0};
}

static void AddCases(TgDocument *document, const TgTable *cases, TgResults results)
{
  TgDocumentAdd(document, TG_BLOCK_HEADING, "The cases");
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "The ratios are the smallest of each bound over the true error of the velocity, among the "
                "trusted rows inside the theorem's range.");
  TgDocumentAddHeader(document, "case|h(x)|V₀|V₁|rows|trusted and inside|computable ratio|a priori ratio");
  int next = 0;
  for (size_t i = 0; i < TgTableRows(cases); i++) {
    const char *name = Cell(cases, i, "case"), *gap = Cell(cases, i, "gap");
    if (i && !strcmp(name, Cell(cases, i - 1, "case"))) continue;
    const TgTally tally = TgTallyResults(TakeSweep(results, name, &next));
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s", name);
    TgDocumentAdd(document, TG_BLOCK_CELL, "%.60s%s", gap + (*gap == '\''), strlen(gap) > 60 ? "…" : "");
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s", Cell(cases, i, "v0"));
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s", Cell(cases, i, "v1"));
    TgAddNumberCell(document, "%.0f", tally.rows);
    TgAddNumberCell(document, "%.0f", tally.tested);
    TgAddNumberCell(document, "%.3g", isfinite(tally.ratio_sharp.low) ? tally.ratio_sharp.low : NAN);
    TgAddNumberCell(document, "%.3g", isfinite(tally.ratio.low) ? tally.ratio.low : NAN);
    TgDocumentEndRow(document);
  }
}

static TgStatus Report(const TgTable *cases, TgResults results, const char *folder)
{
  TgDocument document = {0};
  TgDocumentAdd(&document, TG_BLOCK_TITLE, "Errors and bounds of the lubrication series, case by case");
  AddUnfinished(&document, cases);
  TgStatus status = TgAddAnswers(&document, folder);
  if (results.count) TgAddBoundVerdict(&document, results);
  if (!status && TgIsStored(folder, "tightness.csv")) status = TgDrawTightness(folder, &document);
  AddCases(&document, cases, results);
  TgDocumentAddFigure(
      &document, "errors",
      "Every row whose error is not zero. A bound holds where its point lies above the dotted line.");
  if (results.count) TgAddRowsSection(&document, results);
  if (!status) status = DrawAllRows(results, folder);
  if (!status) status = TgDocumentWriteHtml(&document, folder);
  TgDocumentFree(&document);
  return status;
}

TgStatus TgDrawBatch(const char *folder)
{
  TgStoredResults stored = {0};
  TgTable *cases = NULL;
  TgStatus status = TgStoredTableRead(folder, "cases.csv", "status", &cases);
  size_t failed = 0;
  while (!status && failed < TgTableRows(cases) && !strcmp(Cell(cases, failed, "status"), "failed")) failed++;
  if (!status && failed < TgTableRows(cases)) status = TgStoredResultsRead(folder, &stored);
  if (!status) status = Report(cases, TgStoredResultsView(&stored), folder);
  TgTableDestroy(cases);
  TgStoredResultsClear(&stored);
  return status;
}
