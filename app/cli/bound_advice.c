#include "app/cli/bound_advice.h"

#include <math.h>

#include "app/batch/result_file.h"
#include "app/output/channel_text.h"
#include "expansion/series.h"
#include "text/file.h"
#include "text/number.h"
#include "validate/problem/bound_options.h"

enum { FORMAT_VERSION = 1 };

static const char MEANING[] =
    "the absolute error of the velocity (its norm with first derivatives, err_u), of the\n"
    "vorticity (err_omega), and sqrt(3) times that of the flux, in the units of -v0 and -v1";

static TgStatus WriteRecord(const TgRun *run, double tolerance, const TgResult *advice)
{
  json_t *record = json_pack("{si sf si so}", "format_version", FORMAT_VERSION, "tolerance", tolerance,
                             "last_order", (int)TgCell(advice, "last_order", 0), "reynolds_eps",
                             TgJsonOfRow(TgPart(advice, "reynolds_eps"), 0, NULL));
  const TgStatus status = TgJsonWrite(run->out, "advice.json", record);
  json_decref(record);
  return status;
}

static TgNumberText OrderText(bool applies, double order)
{
  if (!isnan(order)) return TgFormatNumber(order);
  return applies ? (TgNumberText){"none"} : (TgNumberText){"outside"};
}

static void PrintOrders(const TgRun *run, const TgResult *advice)
{
  TgRunPrint(run,
             "\n                       lowest order within T             the series is best (an estimate)\n"
             "         eps  by interval   by bound  by bound_sharp    at order  with err_u near\n");
  for (size_t i = 0; i < TgRowCount(advice); i++) {
    const bool is_within = TgCell(advice, "within_theorem", i) != 0;
    TgRunPrint(run, "%12.6g %12s %10s %15s %11.0f%s %15.1e\n", TgCell(advice, "eps", i),
               isnan(TgCell(advice, "error_by_interval", i))
                   ? "-"
                   : OrderText(true, TgCell(advice, "order_by_interval", i)).text,
               OrderText(is_within, TgCell(advice, "order_by_bound", i)).text,
               OrderText(is_within, TgCell(advice, "order_by_bound_sharp", i)).text,
               TgCell(advice, "best_order", i), TgCell(advice, "still_improving", i) != 0 ? "+" : " ",
               TgCell(advice, "best_error", i));
  }
  TgRunPrint(run,
             "Beyond its best order the series gets worse. Orders to %.0f were examined; + is still "
             "improving there.\n"
             "A guarantee here is a theorem evaluated in floating point; the best order is an estimate.\n"
             "none: no such order is guaranteed. outside: the paper's theorem does not cover this case.\n\n",
             TgCell(advice, "last_order", 0));
}

static void PrintReynolds(const TgRun *run, const TgResult *largest, double limit, bool is_tall)
{
  const double guaranteed[] = {TgCell(largest, "by_bound", 0), TgCell(largest, "by_bound_sharp", 0)};
  const char *const names[] = {"bound", "bound_sharp"};
  TgRunPrint(run, "Plain Reynolds (order 0) is within T for\n");
  if (TgCell(largest, "by_interval", 0) > 0)
    TgRunPrint(run, "  eps  = %-10s guaranteed by its intervals; the largest eps found\n",
               TgFormatNumber(TgCell(largest, "by_interval", 0)).text);
  for (int i = 0; limit > 0 && i < 2; i++)
    TgRunPrint(run, "  eps <= %-10s guaranteed by %s%s\n", TgFormatLimit(guaranteed[i]).text, names[i],
               guaranteed[i] == limit ? ", up to the theorem's limit" : "");
  TgRunPrint(run, "  eps <= %-10.2g as estimated from the next term; no guarantee\n",
             TgCell(largest, "estimated", 0));
  if (limit == 0 && is_tall) TgRunPrint(run, "For the paper's bounds, use the rescaled gap above.\n");
}

static void Print(const TgRun *run, const TgProblem *problem, const TgResult *advice, double limit)
{
  TgRunPrint(run, "\nT = %g limits %s.\nIt does not limit the error of pressure.\n", problem->tolerance,
             MEANING);
  if (TgSeriesIsExact(problem->series)) {
    TgRunPrint(run, "Plain Reynolds (order 0) is exact here, at every eps.\n");
    return;
  }
  PrintOrders(run, advice);
  PrintReynolds(run, TgPart(advice, "reynolds_eps"), limit,
                !TgTheoremObstacle(&problem->channel) && TgTheoremScale(problem->channel.gap) > 1);
}

TgStatus TgReportAdvice(const TgRun *run, const TgProblem *problem, TgStudy *study, double limit)
{
  TgStatus status = TgFileRemove(run->out, "advice.csv");
  if (!status) status = TgFileRemove(run->out, "advice.json");
  if (status || problem->tolerance == 0 || TgToleranceIsRelative(run->options)) return status;
  TgResult *advice = NULL;
  status = TgStudyTable(study, "advice", &advice);
  if (!status) status = TgWriteResult(run->out, "advice.csv", NULL, advice, "last_order");
  if (!status) status = WriteRecord(run, problem->tolerance, advice);
  if (!status) Print(run, problem, advice, limit);
  TgResultDestroy(advice);
  return status;
}
