#include "app/output/batch_report.h"

#include "app/output/results_blocks.h"
#include "app/output/stored_results.h"
#include "app/output/stored_table.h"
#include "app/output/tightness_plot.h"

#include <math.h>
#include <string.h>

enum { MOST_LISTED = 50 };

static void AddUnfinished(TgDocument *document, const TgTable *cases)
{
  size_t unfinished = 0, listed = 0;
  for (size_t i = 0; i < TgTableRows(cases); i++)
    unfinished += strcmp(TgTableNamedCell(cases, i, "status"), "done") != 0;
  if (!unfinished) return;
  TgDocumentAdd(document, TG_BLOCK_BAD_NEWS,
                "%zu of the %zu solves failed or fell short of their digits. cases.csv lists them all.",
                unfinished, TgTableRows(cases));
  for (size_t i = 0; i < TgTableRows(cases); i++)
    if (strcmp(TgTableNamedCell(cases, i, "status"), "done") != 0 && listed++ < MOST_LISTED)
      TgDocumentAdd(document, TG_BLOCK_ITEM, "%s, ε = %s, %s: %s", TgTableNamedCell(cases, i, "case"),
                    TgTableNamedCell(cases, i, "eps"), TgTableNamedCell(cases, i, "status"),
                    TgTableNamedCell(cases, i, "message"));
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
    const char *name = TgTableNamedCell(cases, i, "case"), *gap = TgTableNamedCell(cases, i, "gap");
    if (i && !strcmp(name, TgTableNamedCell(cases, i - 1, "case"))) continue;
    const TgTally tally = TgTallyResults(TakeSweep(results, name, &next));
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s", name);
    TgDocumentAdd(document, TG_BLOCK_CELL, "%.60s%s", gap + (*gap == '\''), strlen(gap) > 60 ? "…" : "");
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s", TgTableNamedCell(cases, i, "v0"));
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s", TgTableNamedCell(cases, i, "v1"));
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
  if (TgIsStored(folder, "map.svg"))
    TgDocumentAddFigure(&document, "map", "Reynolds' relative errors. The black line is the tolerance.");
  if (TgIsStored(folder, "family.svg")) TgDocumentAddFigure(&document, "family", "Stokes beside Reynolds.");
  if (results.count) TgAddBoundVerdict(&document, results);
  if (!status && TgIsStored(folder, "tightness.csv")) status = TgAddTightnessSection(&document, folder);
  AddCases(&document, cases, results);
  TgDocumentAddFigure(
      &document, "errors", "Every row whose error is not zero.%s",
      TgResultsHaveBounds(results) ? " A bound holds where its point lies above the dotted line." : "");
  if (results.count) TgAddRowsSection(&document, results);
  if (!status) status = TgDocumentWriteHtml(&document, folder);
  TgDocumentFree(&document);
  return status;
}

TgStatus TgWriteBatchReport(const char *folder)
{
  TgStoredResults stored = {0};
  TgTable *cases = NULL;
  TgStatus status = TgStoredTableRead(folder, "cases.csv", "status", &cases);
  size_t failed = 0;
  while (!status && failed < TgTableRows(cases) &&
         !strcmp(TgTableNamedCell(cases, failed, "status"), "failed"))
    failed++;
  if (!status && failed < TgTableRows(cases)) status = TgStoredResultsRead(folder, &stored);
  if (!status) status = Report(cases, TgStoredResultsView(&stored), folder);
  TgTableDestroy(cases);
  TgStoredResultsClear(&stored);
  return status;
}
