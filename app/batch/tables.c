#include "app/batch/tables.h"

#include <math.h>

#include "app/batch/result_file.h"
#include "app/batch/series_cache.h"
#include "app/batch/slopes.h"
#include "geometry/curve/curve.h"
#include "text/csv.h"
#include "text/file.h"
#include "validate/api/slopes_table.h"
#include "validate/api/solved_tables.h"

typedef void (*RowWriter)(TgCaseTable table, TgResults results);

/* A case with no result has no rows, and one with no viscosity has none in SI. */
static TgStatus WriteSolved(const char *folder, const char *name, TgCaseTabulator *tabulate,
                            TgResults results, bool named)
{
  TgResultFile file = {folder, name, NULL, named, results.count, .cases = results.cases};
  TgSeriesCache cache = {0};
  TgStatus status = TG_OK;
  for (int i = 0; i < results.count && !status; i++) {
    const TgCase *item = &results.cases[i];
    const TgOutcome *outcome = &results.outcomes[i];
    const bool is_si = tabulate == TgTabulateSi;
    if (outcome->row_count == 0 || (is_si && item->scales.viscosity == 0)) continue;
    TgSolvedCase solved = {
        &item->channel,       NULL, item->eps,          item->scales, item->tolerance, &outcome->summary,
        &outcome->comparison, NULL, outcome->row_count, outcome->rows};
    TgResult *result = NULL;
    if (is_si) status = TgSeriesCacheGet(&cache, item, &solved.series);
    if (!status) status = tabulate(&solved, &result);
    if (!status) status = TgResultFileAdd(&file, item, result);
    TgResultDestroy(result);
  }
  TgSeriesCacheClear(&cache);
  return TgResultFileFinish(&file, status);
}

TgStatus TgWriteAnswerTables(const char *folder, TgResults results, bool named)
{
  TgStatus status = WriteSolved(folder, "quantities.csv", TgTabulateQuantities, results, named);
  if (!status) status = WriteSolved(folder, "verdict.csv", TgTabulateVerdict, results, named);
  return status ? status : WriteSolved(folder, "si.csv", TgTabulateSi, results, named);
}

int TgResultRows(TgResults results)
{
  int rows = 0;
  for (int i = 0; i < results.count; i++) rows += results.outcomes[i].row_count;
  return rows;
}

static bool ContinuesSweep(const TgCase *last, const TgCase *next)
{
  return TgChannelsAreSame(&last->channel, &next->channel) &&
         next->settings.orders == last->settings.orders && next->eps > last->eps;
}

TgResults TgSweepFrom(TgResults results, int first)
{
  int end = first + 1;
  while (end < results.count && ContinuesSweep(&results.cases[end - 1], &results.cases[end])) end++;
  return (TgResults){end - first, results.cases + first, results.outcomes + first};
}

static TgStatus WriteSlopes(const char *folder, TgResults results, bool named)
{
  TgResultFile file = {folder, "slopes.csv", NULL, named, results.count, .cases = results.cases};
  TgStatus status = TG_OK;
  for (int first = 0; first < results.count && !status;) {
    const TgResults sweep = TgSweepFrom(results, first);
    TgResult *slopes = NULL;
    for (int j = 0; j < sweep.cases->settings.order_count && !status; j++)
      status = TgTabulateSlopes(sweep.cases->settings.orders[j],
                                TgSlopesFit(sweep.count, sweep.cases, sweep.outcomes, j, TG_SLOPE_POINTS),
                                &slopes);
    if (!status) status = TgResultFileAdd(&file, sweep.cases, slopes);
    TgResultDestroy(slopes);
    first += sweep.count;
  }
  return TgResultFileFinish(&file, status);
}

static void WriteSolves(TgCaseTable table, TgResults results)
{
  for (int i = 0; i < results.count; i++) {
    const TgFlowSummary *summary = &results.outcomes[i].summary;
    if (results.outcomes[i].row_count == 0) continue;
    TgCaseTableStartRow(table, &results.cases[i]);
    TgCsvNumber(table.csv, results.cases[i].eps);
    TgCsvInteger(table.csv, summary->across);
    TgCsvInteger(table.csv, summary->along);
    TgCsvInteger(table.csv, summary->unknowns);
    TgCsvInteger(table.csv, summary->iterations);
    TgCsvNumber(table.csv, summary->seconds);
    TgCaseTableEndRow(table, &results.cases[i]);
  }
}

static void WriteCases(TgCaseTable table, TgResults results)
{
  static const char *const states[] = {[TG_CASE_MISSING] = "missing",
                                       [TG_CASE_DONE] = "done",
                                       [TG_CASE_INACCURATE] = "inaccurate",
                                       [TG_CASE_FAILED] = "failed"};
  for (int i = 0; i < results.count; i++) {
    const TgCase *item = &results.cases[i];
    const TgDrive drive = item->channel.drive;
    TgCaseTableStartRow(table, item);
    TgCsvText(table.csv, TgCurveFormula(item->channel.gap));
    TgCsvNumber(table.csv, TgChannelGivenSpeeds(&item->channel).bottom);
    TgCsvNumber(table.csv, TgChannelGivenSpeeds(&item->channel).top);
    TgCsvNumber(table.csv, item->eps);
    TgCsvText(table.csv, states[results.outcomes[i].state]);
    TgCsvText(table.csv, results.outcomes[i].message);
    TgCsvText(table.csv, item->channel.bottom ? TgCurveFormula(item->channel.bottom) : "0");
    TgCsvNumberOrEmpty(table.csv, drive.kind == TG_DRIVE_DP ? drive.value : NAN);
    TgCsvNumberOrEmpty(table.csv, drive.kind == TG_DRIVE_FLUX ? drive.value : NAN);
    TgCsvNumber(table.csv, item->channel.stated.frame_speed);
    TgCaseTableEndRow(table, item);
  }
}

static TgStatus WriteTable(const char *folder, const char *name, const char *columns, RowWriter write,
                           TgResults results, bool named)
{
  TgCaseTable table;
  const TgStatus status =
      TgCaseTableCreate(folder, name, columns, named, results.count, results.cases, &table);
  if (!status) write(table, results);
  return TgCaseTableFinish(&table, status);
}

static TgStatus WriteTables(const char *folder, TgResults results, bool named)
{
  TgStatus status = WriteSolved(folder, "errors.csv", TgTabulateErrors, results, named);
  if (!status) status = WriteSlopes(folder, results, named);
  if (!status)
    status = WriteTable(folder, "solves.csv", "eps,across,along,unknowns,iterations,seconds", WriteSolves,
                        results, named);
  return status;
}

TgStatus TgWriteSweepTables(const char *folder, TgResults results)
{
  return WriteTables(folder, results, false);
}

TgStatus TgWriteCombinedTables(const char *folder, TgResults results)
{
  const TgStatus status =
      TgResultRows(results) > 0 ? WriteTables(folder, results, true) : TgRemoveTables(folder);
  if (status) return status;
  return WriteTable(folder, "cases.csv", "gap,v0,v1,eps,status,message,bottom,dp,flux,frame_speed",
                    WriteCases, results, true);
}

static void WriteMember(TgCaseTable table, TgResults sweep, TgParameter parameter)
{
  TgCsv *const csv = table.csv;
  for (int i = 0; i < sweep.count; i++)
    for (int j = 0; j < sweep.outcomes[i].row_count; j++) {
      const TgCaseRow *row = &sweep.outcomes[i].rows[j];
      const double error = row->errors.u;
      TgCsvText(csv, parameter.name);
      TgCsvNumber(csv, parameter.value);
      TgCsvNumber(csv, sweep.cases[i].eps);
      TgCsvInteger(csv, row->errors.order);
      TgCsvNumberOrEmpty(csv, error);
      TgCsvNumberOrEmpty(csv, row->bounds.bound);
      TgCsvNumberOrEmpty(csv, row->bounds.bound_sharp);
      TgCsvNumberOrEmpty(csv, error > 0 ? row->bounds.bound / error : NAN);
      TgCsvNumberOrEmpty(csv, error > 0 ? row->bounds.bound_sharp / error : NAN);
      TgCsvInteger(csv, row->bounds.within_theorem);
      TgCsvInteger(csv, TgRowIsTrusted(row));
      TgCaseTableEndRow(table, &sweep.cases[i]);
    }
}

TgStatus TgWriteTightness(const char *folder, TgResults results, const char *parameter, const double *values)
{
  TgCaseTable table;
  const TgStatus status = TgCaseTableCreate(
      folder, "tightness.csv",
      "parameter,value,eps,order,err_u,bound,bound_sharp,ratio,ratio_sharp,within_theorem,trusted", false,
      results.count, results.cases, &table);
  for (int first = 0; first < results.count && !status; values++) {
    const TgResults sweep = TgSweepFrom(results, first);
    WriteMember(table, sweep, (TgParameter){parameter, *values});
    first += sweep.count;
  }
  return TgCaseTableFinish(&table, status);
}
