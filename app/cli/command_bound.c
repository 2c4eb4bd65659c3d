/* thingap bound: the error bounds of a gap, with no finite elements. */
#include "app/batch/geometry_file.h"
#include "app/cli/bound_advice.h"
#include "app/cli/bound_table.h"
#include "app/cli/bound_verdict.h"
#include "app/cli/case_list.h"
#include "app/cli/command.h"
#include "app/cli/sweep_summary.h"
#include "app/output/channel_text.h"
#include "base/progress.h"
#include "expansion/bounds.h"
#include "expansion/series.h"
#include "geometry/pieces.h"
#include "validate/enclosure.h"

#include <stdio.h>
#include <time.h>

static const TgOption own_options[] = {
    {"digits", "D", "2", "narrow each interval until its width is below 10^-D of its upper end"},
    {"tolerance", "T", NULL,
     "with %, as in 2%: judge Reynolds' relative errors in flux, load, drag and pressure. A bare number: "
     "advise on the order that keeps the absolute errors of velocity, vorticity and flux within T"},
    {0}};

static void PrintGeometry(const TgRun *run, const TgProblem *problem, const TgGeometry *geometry)
{
  const TgEnclosure *I = geometry->integrals;
  TgRunPrint(run, "h from %.10g to %.10g; I1 = %.10g, I2 = %.10g, I3 = %.10g\n", geometry->h_min.value,
             geometry->h_max.value, I[0].value, I[1].value, I[2].value);
  const char *why_none = TgTheoremObstacle(&problem->channel);
  if (why_none) TgRunPrint(run, "bound, bound_p and bound_sharp are empty: %s.\n", why_none);
  else if (TgSeriesIsExact(problem->series)) TgRunPrint(run, "Order 0 is exact here, so every bound is 0.\n");
  else if (geometry->scale == 1)
    TgRunPrint(run, "r_0 = %.10g, so the theorem covers eps <= %s\n", geometry->radii[0].value,
               TgFormatLimit(geometry->limit).text);
}

/* Most runs end before there is anything to show, so the first line waits a second, as does each next one. */
static bool ShowProgress(const char *message, void *context)
{
  time_t *const last = context;
  if (!message || difftime(time(NULL), *last) < 2) return true;
  *last = time(NULL) - 1;
  (void)fprintf(stderr, "%s\n", message);
  return true;
}

static TgStatus Report(const TgRun *run, const TgProblem *problem, TgResults sweep, double tolerance,
                       int digits)
{
  TgGeometry geometry;
  TgStatus status = TgReportBoundVerdict(run, problem, sweep);
  if (!status) status = TgWriteGeometry(run->out, problem->series, sweep, &geometry);
  if (status) return status;
  PrintGeometry(run, problem, &geometry);
  TgPrintRescaling(run, sweep);
  const TgStatus accuracy = TgReportBounds(run, problem, digits);
  if (accuracy && accuracy != TG_INACCURATE) return accuracy;
  char shortfall[TG_MESSAGE_SIZE];
  (void)snprintf(shortfall, sizeof shortfall, "%s", TgLastError());
  status = TgReportAdvice(run, problem, TgToleranceIsRelative(run->options) ? 0 : tolerance);
  return status || !accuracy ? status : TgFail(accuracy, "%s", shortfall);
}

static TgStatus Run(TgRun *run)
{
  TgCaseList list = {0};
  TgStatus status = TgCaseListAdd(&list, NULL, run->options);
  const double tolerance = status ? 0 : list.last->problem.tolerance;
  if (tolerance > 0 && TgChannelHasCorners(&list.last->problem.channel))
    status = TgFail(
        TG_BAD_INPUT,
        "-tolerance: at a corner Reynolds' error cannot be found without a mesh; solve and sweep give it");
  int digits = 0;
  if (!status && TgOptionGiven(run->options, "digits")) {
    status = TgOptionInteger(run->options, "digits", 1, TG_MOST_INTERVAL_DIGITS, &digits);
    if (!status) status = TgBlame(TgEnclosureCheck(list.last->problem.series), "-digits");
  }
  time_t last_shown = time(NULL);
  const TgWatcher before = TgProgressWatch((TgWatcher){ShowProgress, &last_shown});
  if (!status) status = TgRunBegin(run, &list.last->problem);
  if (!status)
    status = Report(run, &list.last->problem, (TgResults){list.count, list.cases, NULL}, tolerance, digits);
  TgProgressWatch(before);
  TgCaseListClear(&list);
  return status;
}

const TgCommand tg_command_bound = {
    .name = "bound",
    .summary = "intervals that hold the true errors, the paper's bounds, and advice on the order; no mesh",
    .description =
        "Writes to bounds.csv the intervals that hold each order's true errors, at any eps, and the paper's\n"
        "bounds; both are a theorem evaluated in floating point, and need smooth walls. geometry.json has\n"
        "h_min, h_max, I_m and r_k, enclosed by ball arithmetic. -tolerance adds verdict.csv and\n"
        "quantities.csv if it is a percentage, and otherwise advice.csv and advice.json. -viscosity adds\n"
        "si.csv.\n\n"
        "  thingap bound -gap \"1-0.5*cos(pi*x)^2\" -eps 0.01,0.05 -tolerance 2%",
    .grammar = {.groups = {tg_gap_options, tg_speed_options, tg_eps_list_options, tg_order_options,
                           own_options}},
    .run = Run};
