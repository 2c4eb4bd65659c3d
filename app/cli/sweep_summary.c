#include "app/cli/sweep_summary.h"

#include <math.h>
#include <string.h>

#include "app/batch/geometry_file.h"
#include "app/batch/slopes.h"
#include "app/output/results_blocks.h"
#include "app/output/value_blocks.h"
#include "app/output/verdict_blocks.h"
#include "expansion/bounds.h"
#include "text/number.h"

enum { MOST_LINES = 30 };

TgStatus TgPrintAnswers(const TgRun *run)
{
  TgDocument document = {0};
  TgStatus status = TgAddVerdict(&document, run->out, MOST_LINES);
  if (!status)
    status =
        TgAddValues(&document, run->out, MOST_LINES, json_is_true(json_object_get(run->record, "journal")));
  if (!status) status = TgDocumentPrint(&document, stdout);
  TgDocumentFree(&document);
  return status;
}

TgStatus TgReportAnswers(const TgRun *run, TgResults results, bool named)
{
  const TgStatus status = TgWriteAnswerTables(run->out, results, named);
  if (status || TgPrintAnswers(run)) return TG_FAILED;
  const TgOmissions omissions = TgWhyCellsAreEmpty(results);
  for (int i = 0; i < TG_OMISSIONS; i++)
    if (omissions.notes[i]) TgRunPrint(run, "%s\n", omissions.notes[i]);
  return TG_OK;
}

static TgNumberText OrDash(double value)
{
  return isnan(value) ? (TgNumberText){"-"} : TgFormatRounded(value, 4);
}

static TgNumberText Smallest(TgRange range)
{
  return OrDash(range.low <= range.high ? range.low : NAN);
}

static void PrintRange(const TgRun *run, TgResults sweep)
{
  const TgTally tally = TgTallyResults(sweep);
  const char *why_none = TgTheoremObstacle(&sweep.cases->channel);
  if (why_none)
    TgRunPrint(run, "Rows: %d, of which %d trusted. The columns of the bounds are empty: %s.\n", tally.rows,
               tally.trusted, why_none);
  else
    TgRunPrint(run, "Rows: %d, of which %d trusted and %d inside the theorem's range.\n", tally.rows,
               tally.trusted, tally.inside);
  TgPrintRescaling(run, sweep);
}

void TgPrintRescaling(const TgRun *run, TgResults sweep)
{
  const double scale = TgSweepRescaling(sweep);
  if (scale == 1) return;
  const char *formula = TgCurveFormula(sweep.cases->channel.gap);
  TgRunPrint(run,
             "h reaches %.15g, and the theorem needs h <= 1. The same channel, rescaled, is\n"
             "  -gap \"(%.300s%s)/%s\" -eps ",
             scale, formula, strlen(formula) > 300 ? "..." : "", TgFormatNumber(scale).text);
  for (int i = 0; i < sweep.count; i++) TgRunPrint(run, "%s%.10g", i ? "," : "", scale * sweep.cases[i].eps);
  TgRunPrint(run, "\n");
}

static void PrintErrors(const TgRun *run, const TgOutcome *outcome)
{
  TgRunPrint(run,
             "order         err_u     err_omega         err_p         err_Q   bound_sharp         bound\n");
  for (const TgCaseRow *row = outcome->rows; row < outcome->rows + outcome->row_count; row++) {
    const double values[] = {row->errors.u, row->errors.omega,       row->errors.p,
                             row->errors.Q, row->bounds.bound_sharp, row->bounds.bound};
    TgRunPrint(run, "%5d", row->errors.order);
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
      TgRunPrint(run, isnan(values[i]) ? "             -" : " %13.5e", values[i]);
    TgRunPrint(run, "\n");
  }
}

static void PrintSlopes(const TgRun *run, TgResults sweep)
{
  TgRunPrint(run, "order  slope_u  slope_omega  slope_p  points  min bound/err_u\n");
  for (int j = 0; j < sweep.cases->settings.order_count; j++) {
    const TgSlopes fit = TgSlopesFit(sweep.count, sweep.cases, sweep.outcomes, j, TG_SLOPE_POINTS);
    TgRunPrint(run, "%5d %8s %12s %8s %7d %16s\n", sweep.cases->settings.orders[j], OrDash(fit.slope_u).text,
               OrDash(fit.slope_omega).text, OrDash(fit.slope_p).text, fit.points,
               OrDash(fit.min_ratio).text);
  }
}

void TgPrintIntervalVerdict(const TgRun *run, TgTally tally)
{
  const TgPhrase verdict = TgIntervalVerdict(tally);
  if (!*verdict.text) return;
  TgDocument document = {0};
  TgDocumentAdd(&document, TG_BLOCK_PARAGRAPH, "%s", verdict.text);
  if (run->rank == 0) (void)TgDocumentPrint(&document, stdout);
  TgDocumentFree(&document);
}

void TgPrintSweep(const TgRun *run, TgResults sweep)
{
  TgPrintIntervalVerdict(run, TgTallyResults(sweep));
  if (sweep.count == 1) PrintErrors(run, sweep.outcomes);
  else PrintSlopes(run, sweep);
  PrintRange(run, sweep);
}

void TgPrintSweeps(const TgRun *run, TgResults results)
{
  TgPrintIntervalVerdict(run, TgTallyResults(results));
  if (!TgResultsHaveBounds(results)) return;
  TgRunPrint(run, " rows  trusted  in theorem  min bound/err_u  min bound_sharp/err_u  case\n");
  for (int first = 0, lines = 0; first < results.count; lines++) {
    const TgResults sweep = TgSweepFrom(results, first);
    const TgTally tally = TgTallyResults(sweep);
    if (lines == MOST_LINES) TgRunPrint(run, "  ...\n");
    if (lines < MOST_LINES)
      TgRunPrint(run, "%5d %8d %11d %16s %22s  %s\n", tally.rows, tally.trusted, tally.inside,
                 Smallest(tally.ratio).text, Smallest(tally.ratio_sharp).text, TgCaseName(sweep.cases).text);
    first += sweep.count;
  }
}
