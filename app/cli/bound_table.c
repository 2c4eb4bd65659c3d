#include "app/cli/bound_table.h"

#include <math.h>
#include <stdlib.h>

#include "app/output/interval_text.h"
#include "text/file.h"
#include "validate/bound_columns.h"

enum { MOST_PRINTED_ROWS = 25, PRINTED_DIGITS = 4 };

/* A long table is printed only at its first and last eps. */
typedef struct {
  int count;
  bool is_cut;
  TgBoundRows shown[MOST_PRINTED_ROWS];
  int remarks;
  TgBoundRows first_remark;
} Printed;

static void Keep(const TgBoundRows *rows, bool is_end, Printed *printed)
{
  if (!printed->is_cut || is_end) printed->shown[printed->count++] = *rows;
  if (*rows->remark && !printed->remarks++) printed->first_remark = *rows;
}

static TgStatus WriteTable(const TgRun *run, const TgProblem *problem, int digits, Printed *printed)
{
  const TgList eps = problem->eps;
  TgBoundRows rows = {0};
  TgNamedRow row = {0};
  TgCsv *csv = NULL;
  TgNameBoundRow(&row, &rows, 0);
  TgStatus status = TgCsvCreate(run->out, "bounds.csv", TgHeaderOf(&row).text, &csv);
  printed->is_cut = eps.count * problem->orders.count > MOST_PRINTED_ROWS;
  for (int i = 0; !status && i < eps.count; i++) {
    status = TgBoundRowsCompute(problem->series, eps.values[i], problem->orders.count, problem->orders.values,
                                digits, &rows);
    if (status == TG_INACCURATE) status = TG_OK;
    for (int j = 0; !status && j < problem->orders.count; j++) {
      TgNameBoundRow(&row, &rows, j);
      TgCsvNamed(csv, &row);
    }
    if (!status) Keep(&rows, i == 0 || i == eps.count - 1, printed);
  }
  return TgCsvFinish(csv, status);
}

static void PrintIntervalRow(const TgRun *run, const TgBoundRows *rows, int j, bool flux_is_given)
{
  const TgErrorIntervals *const e = &rows->intervals.errors[j];
  const TgInterval cells[] = {e->u, e->omega, e->p, flux_is_given ? e->dp : e->Q};
  TgRunPrint(run, "%10.6g %5d", rows->eps, e->order);
  for (size_t k = 0; k < sizeof cells / sizeof *cells; k++)
    TgRunPrint(run, " %24s", rows->enclosed ? TgFormatInterval(cells[k], PRINTED_DIGITS).text : "-");
  TgRunPrint(run, "\n");
}

static void PrintBoundRow(const TgRun *run, const TgBoundRows *rows, int j, bool flux_is_given)
{
  (void)flux_is_given;
  const TgBounds bounds = rows->bounds[j];
  TgRunPrint(run, "%10.6g %5d %12.4e %12.4e %12.4e%s\n", rows->eps, rows->intervals.errors[j].order,
             bounds.bound_sharp, bounds.bound, bounds.bound_p,
             bounds.within_theorem ? "" : "  outside the theorem: no guarantee");
}

static void PrintTables(const TgRun *run, const TgProblem *problem, const Printed *printed)
{
  const bool flux_is_given = problem->channel.drive.kind == TG_DRIVE_FLUX;
  for (int table = 0; table < 2; table++) {
    if (table ? isnan(printed->shown->bounds->bound)
              : printed->remarks == problem->eps.count && !printed->shown->enclosed)
      continue;
    if (table)
      TgRunPrint(run, "\nThe paper's bounds:\n       eps order  bound_sharp        bound      bound_p\n");
    else
      TgRunPrint(run,
                 "\nThe true errors lie in these intervals, by a theorem evaluated in floating point:\n%10s "
                 "%5s %24s %24s %24s %24s\n",
                 "eps", "order", "err_u", "err_omega", "err_p", flux_is_given ? "err_dp" : "err_Q");
    for (int i = 0; i < printed->count; i++) {
      if (i == 1 && printed->count < problem->eps.count) TgRunPrint(run, "%10s\n", "...");
      for (int j = 0; j < problem->orders.count; j++)
        (table ? PrintBoundRow : PrintIntervalRow)(run, &printed->shown[i], j, flux_is_given);
    }
  }
  TgRunPrint(run, "The whole table is in %s\n", TgPathJoin(run->out, "bounds.csv").text);
}

TgStatus TgReportBounds(const TgRun *run, const TgProblem *problem, int digits)
{
  Printed *const printed = calloc(1, sizeof *printed);
  TgStatus status = printed ? WriteTable(run, problem, digits, printed) : TgOutOfMemory();
  if (!status) PrintTables(run, problem, printed);
  if (!status && printed->remarks) {
    TgSetLastError("the intervals are %s at %d of %d eps: %s",
                   printed->first_remark.enclosed ? "wider than was asked" : "missing", printed->remarks,
                   problem->eps.count, printed->first_remark.remark);
    if (digits) status = TG_INACCURATE;
    else TgRunWarn(run, "%s", TgLastError());
  }
  free(printed);
  return status;
}
