#include "app/cli/bound_advice.h"

#include <math.h>
#include <stdlib.h>

#include "app/output/channel_text.h"
#include "base/status.h"
#include "expansion/advice.h"
#include "expansion/series.h"
#include "text/csv.h"
#include "text/file.h"
#include "text/number.h"

enum { FORMAT_VERSION = 1 };

static const char MEANING[] =
    "the absolute error of the velocity (its norm with first derivatives, err_u), of the\n"
    "vorticity (err_omega), and sqrt(3) times that of the flux, in the units of -v0 and -v1";

typedef struct {
  double tolerance, limit;
  int last_order;
  TgOrderAdvice *orders; /* for each eps */
  TgReynoldsAdvice reynolds;
} Advice;

static TgStatus WriteTable(const TgRun *run, TgList eps, const Advice *advice)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(
      run->out, "advice.csv",
      "eps,within_theorem,order_by_bound,order_by_bound_sharp,best_order,best_error,still_improving", &csv);
  for (int i = 0; !status && i < eps.count; i++) {
    const TgOrderAdvice *row = &advice->orders[i];
    TgCsvNumber(csv, eps.values[i]);
    TgCsvInteger(csv, row->within_theorem);
    TgCsvNumberOrEmpty(csv, row->by_bound == TG_NO_ORDER ? (double)NAN : row->by_bound);
    TgCsvNumberOrEmpty(csv, row->by_bound_sharp == TG_NO_ORDER ? (double)NAN : row->by_bound_sharp);
    TgCsvInteger(csv, row->best_order);
    TgCsvNumber(csv, row->best_error);
    TgCsvInteger(csv, row->still_improving);
  }
  return TgCsvFinish(csv, status);
}

static TgStatus WriteRecord(const TgRun *run, const Advice *advice)
{
  json_t *record = json_pack("{si sf si s{so so so}}", "format_version", FORMAT_VERSION, "tolerance",
                             advice->tolerance, "last_order", advice->last_order, "reynolds_eps", "by_bound",
                             TgJsonNumber(advice->reynolds.by_bound), "by_bound_sharp",
                             TgJsonNumber(advice->reynolds.by_bound_sharp), "estimated",
                             TgJsonNumber(advice->reynolds.estimated));
  const TgStatus status = TgJsonWrite(run->out, "advice.json", record);
  json_decref(record);
  return status;
}

static TgNumberText OrderText(const TgOrderAdvice *row, int order)
{
  if (order != TG_NO_ORDER) return TgFormatNumber(order);
  return row->within_theorem ? (TgNumberText){"none"} : (TgNumberText){"outside"};
}

static void PrintOrders(const TgRun *run, TgList eps, const Advice *advice)
{
  TgRunPrint(run, "\n               lowest order within T    the series is best (an estimate)\n"
                  "         eps   by bound  by bound_sharp    at order  with err_u near\n");
  for (int i = 0; i < eps.count; i++) {
    const TgOrderAdvice *row = &advice->orders[i];
    TgRunPrint(run, "%12.6g %10s %15s %11d%s %15.1e\n", eps.values[i], OrderText(row, row->by_bound).text,
               OrderText(row, row->by_bound_sharp).text, row->best_order, row->still_improving ? "+" : " ",
               row->best_error);
  }
  TgRunPrint(
      run,
      "Beyond its best order the series gets worse. Orders to %d were examined; + is still improving there.\n"
      "none: no such order is guaranteed. outside: the theorem does not cover this eps.\n\n",
      advice->last_order);
}

static void PrintReynolds(const TgRun *run, const Advice *advice, bool is_tall)
{
  const double guaranteed[] = {advice->reynolds.by_bound, advice->reynolds.by_bound_sharp};
  const char *const names[] = {"bound", "bound_sharp"};
  TgRunPrint(run, "Plain Reynolds (order 0) is within T for\n");
  for (int i = 0; advice->limit > 0 && i < 2; i++)
    TgRunPrint(run, "  eps <= %-10s guaranteed by %s%s\n", TgFormatLimit(guaranteed[i]).text, names[i],
               guaranteed[i] == advice->limit ? ", up to the theorem's limit" : "");
  TgRunPrint(run, "  eps <= %-10.2g as estimated from the next term; no guarantee\n",
             advice->reynolds.estimated);
  if (advice->limit == 0 && is_tall) TgRunPrint(run, "For guarantees, use the rescaled gap above.\n");
}

static void Print(const TgRun *run, const TgProblem *problem, const Advice *advice)
{
  TgRunPrint(run, "\nT = %g limits %s.\nIt does not limit the error of pressure.\n", advice->tolerance,
             MEANING);
  if (TgSeriesIsExact(problem->series)) {
    TgRunPrint(run, "Plain Reynolds (order 0) is exact here, at every eps.\n");
    return;
  }
  PrintOrders(run, problem->eps, advice);
  PrintReynolds(run, advice,
                !TgTheoremObstacle(&problem->channel) && TgTheoremScale(problem->channel.gap) > 1);
}

TgStatus TgReportAdvice(const TgRun *run, const TgProblem *problem, double tolerance)
{
  TgStatus status = TgFileRemove(run->out, "advice.csv");
  if (!status) status = TgFileRemove(run->out, "advice.json");
  if (status || tolerance == 0) return status;
  const TgList eps = problem->eps;
  Advice advice = {.tolerance = tolerance, .orders = calloc(eps.count, sizeof *advice.orders)};
  if (!advice.orders) return TgOutOfMemory();
  status =
      TgAdviseOrders(problem->series, tolerance, eps.count, eps.values, advice.orders, &advice.last_order);
  if (!status) status = TgAdviseOnReynolds(problem->series, tolerance, &advice.reynolds);
  if (!status) status = TgSeriesTheoremLimit(problem->series, &advice.limit);
  if (!status) status = WriteTable(run, eps, &advice);
  if (!status) status = WriteRecord(run, &advice);
  if (!status) Print(run, problem, &advice);
  free(advice.orders);
  return status;
}
