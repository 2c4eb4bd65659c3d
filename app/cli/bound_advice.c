#include "app/cli/bound_advice.h"

#include <math.h>

#include "app/output/channel_text.h"
#include "base/status.h"
#include "expansion/series.h"
#include "text/csv.h"
#include "text/file.h"
#include "text/number.h"
#include "validate/order_advice.h"

enum { FORMAT_VERSION = 1 };

static const char MEANING[] =
    "the absolute error of the velocity (its norm with first derivatives, err_u), of the\n"
    "vorticity (err_omega), and sqrt(3) times that of the flux, in the units of -v0 and -v1";

static TgStatus WriteTable(const TgRun *run, const TgAdvice *advice)
{
  TgCsv *csv = NULL;
  TgNamedRow row = {0};
  TgNameAdviceRow(&row, advice, 0);
  const TgStatus status = TgCsvCreate(run->out, "advice.csv", TgHeaderOf(&row).text, &csv);
  for (int i = 0; !status && i < advice->count; i++) {
    TgNameAdviceRow(&row, advice, i);
    TgCsvNamed(csv, &row);
  }
  return TgCsvFinish(csv, status);
}

static TgStatus WriteRecord(const TgRun *run, const TgAdvice *advice)
{
  json_t *record = json_pack(
      "{si sf si s{so so so so}}", "format_version", FORMAT_VERSION, "tolerance", advice->tolerance,
      "last_order", advice->last_order, "reynolds_eps", "by_interval", TgJsonNumber(advice->reynolds_eps),
      "by_bound", TgJsonNumber(advice->reynolds.by_bound), "by_bound_sharp",
      TgJsonNumber(advice->reynolds.by_bound_sharp), "estimated", TgJsonNumber(advice->reynolds.estimated));
  const TgStatus status = TgJsonWrite(run->out, "advice.json", record);
  json_decref(record);
  return status;
}

static TgNumberText OrderText(bool applies, int order)
{
  if (order != TG_NO_ORDER) return TgFormatNumber(order);
  return applies ? (TgNumberText){"none"} : (TgNumberText){"outside"};
}

static void PrintOrders(const TgRun *run, const TgAdvice *advice)
{
  TgRunPrint(run,
             "\n                       lowest order within T             the series is best (an estimate)\n"
             "         eps  by interval   by bound  by bound_sharp    at order  with err_u near\n");
  for (int i = 0; i < advice->count; i++) {
    const TgOrderAdvice *row = &advice->by_bounds[i];
    const TgIntervalAdvice *own = &advice->by_intervals[i];
    TgRunPrint(run, "%12.6g %12s %10s %15s %11d%s %15.1e\n", own->eps,
               isnan(own->error) ? "-" : OrderText(true, own->order).text,
               OrderText(row->within_theorem, row->by_bound).text,
               OrderText(row->within_theorem, row->by_bound_sharp).text, row->best_order,
               row->still_improving ? "+" : " ", row->best_error);
  }
  TgRunPrint(
      run,
      "Beyond its best order the series gets worse. Orders to %d were examined; + is still improving there.\n"
      "A guarantee here is a theorem evaluated in floating point; the best order is an estimate.\n"
      "none: no such order is guaranteed. outside: the paper's theorem does not cover this case.\n\n",
      advice->last_order);
}

static void PrintReynolds(const TgRun *run, const TgAdvice *advice, bool is_tall)
{
  const double guaranteed[] = {advice->reynolds.by_bound, advice->reynolds.by_bound_sharp};
  const char *const names[] = {"bound", "bound_sharp"};
  TgRunPrint(run, "Plain Reynolds (order 0) is within T for\n");
  if (advice->reynolds_eps > 0)
    TgRunPrint(run, "  eps  = %-10s guaranteed by its intervals; the largest eps found\n",
               TgFormatNumber(advice->reynolds_eps).text);
  for (int i = 0; advice->limit > 0 && i < 2; i++)
    TgRunPrint(run, "  eps <= %-10s guaranteed by %s%s\n", TgFormatLimit(guaranteed[i]).text, names[i],
               guaranteed[i] == advice->limit ? ", up to the theorem's limit" : "");
  TgRunPrint(run, "  eps <= %-10.2g as estimated from the next term; no guarantee\n",
             advice->reynolds.estimated);
  if (advice->limit == 0 && is_tall) TgRunPrint(run, "For the paper's bounds, use the rescaled gap above.\n");
}

static void Print(const TgRun *run, const TgProblem *problem, const TgAdvice *advice)
{
  TgRunPrint(run, "\nT = %g limits %s.\nIt does not limit the error of pressure.\n", advice->tolerance,
             MEANING);
  if (TgSeriesIsExact(problem->series)) {
    TgRunPrint(run, "Plain Reynolds (order 0) is exact here, at every eps.\n");
    return;
  }
  PrintOrders(run, advice);
  PrintReynolds(run, advice,
                !TgTheoremObstacle(&problem->channel) && TgTheoremScale(problem->channel.gap) > 1);
}

TgStatus TgReportAdvice(const TgRun *run, const TgProblem *problem, double tolerance)
{
  TgStatus status = TgFileRemove(run->out, "advice.csv");
  if (!status) status = TgFileRemove(run->out, "advice.json");
  if (status || tolerance == 0) return status;
  TgAdvice advice;
  status = TgAdviceCompute(problem->series, tolerance, problem->eps.count, problem->eps.values, &advice);
  if (!status) status = WriteTable(run, &advice);
  if (!status) status = WriteRecord(run, &advice);
  if (!status) Print(run, problem, &advice);
  TgAdviceClear(&advice);
  return status;
}
