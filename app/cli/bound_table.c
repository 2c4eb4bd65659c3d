#include "app/cli/bound_table.h"

#include <math.h>

#include "app/batch/result_file.h"
#include "app/output/interval_text.h"
#include "app/output/phrase.h"
#include "text/file.h"

enum { MOST_PRINTED_ROWS = 25, PRINTED_DIGITS = 4 };

/* last is the error of what the drive leaves open. */
typedef void RowPrinter(const TgRun *run, const TgResult *bounds, size_t row, const char *last);

static void PrintIntervals(const TgRun *run, const TgResult *bounds, size_t row, const char *last)
{
  const char *const names[] = {"err_u", "err_omega", "err_p", last};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const TgInterval interval = {TgCell(bounds, TgPhraseOf("%s_lo", names[i]).text, row),
                                 TgCell(bounds, TgPhraseOf("%s_hi", names[i]).text, row)};
    TgRunPrint(run, " %24s", isnan(interval.hi) ? "-" : TgFormatInterval(interval, PRINTED_DIGITS).text);
  }
}

static void PrintBounds(const TgRun *run, const TgResult *bounds, size_t row, const char *last)
{
  (void)last;
  TgRunPrint(run, " %12.4e %12.4e %12.4e%s", TgCell(bounds, "bound_sharp", row), TgCell(bounds, "bound", row),
             TgCell(bounds, "bound_p", row),
             TgCell(bounds, "within_theorem", row) != 0 ? "" : "  outside the theorem: no guarantee");
}

/* A long table is printed only at its first and last eps. */
static void PrintRows(const TgRun *run, const TgProblem *problem, const TgResult *bounds, RowPrinter *print,
                      const char *last)
{
  const size_t rows = TgRowCount(bounds), orders = (size_t)problem->orders.count;
  for (size_t row = 0; row < rows; row++) {
    if (row == orders && rows > MOST_PRINTED_ROWS && problem->eps.count > 2) {
      TgRunPrint(run, "%10s\n", "...");
      row = rows - orders;
    }
    TgRunPrint(run, "%10.6g %5.0f", TgCell(bounds, "eps", row), TgCell(bounds, "order", row));
    print(run, bounds, row, last);
    TgRunPrint(run, "\n");
  }
}

static bool HasNumbers(const TgResult *table, const char *name)
{
  for (size_t row = 0; row < TgRowCount(table); row++)
    if (!isnan(TgCell(table, name, row))) return true;
  return false;
}

TgStatus TgReportBounds(const TgRun *run, const TgProblem *problem, const TgResult *bounds)
{
  const TgStatus status = TgWriteResult(run->out, "bounds.csv", NULL, bounds, NULL);
  if (status) return status;
  const char *const last = problem->channel.drive.kind == TG_DRIVE_FLUX ? "err_dp" : "err_Q";
  TgRunPrintNotes(run, bounds);
  if (HasNumbers(bounds, "err_u_hi")) {
    TgRunPrint(run,
               "\nThe true errors lie in these intervals, by a theorem evaluated in floating point:\n%10s "
               "%5s %24s %24s %24s %24s\n",
               "eps", "order", "err_u", "err_omega", "err_p", last);
    PrintRows(run, problem, bounds, PrintIntervals, last);
  }
  if (HasNumbers(bounds, "bound")) {
    TgRunPrint(run, "\nThe paper's bounds:\n       eps order  bound_sharp        bound      bound_p\n");
    PrintRows(run, problem, bounds, PrintBounds, last);
  }
  TgRunPrint(run, "The whole table is in %s\n", TgPathJoin(run->out, "bounds.csv").text);
  return TG_OK;
}
