/* thingap bound: the error bounds of a gap, with no finite elements. */
#include "app/batch/geometry_file.h"
#include "app/cli/bound_advice.h"
#include "app/cli/bound_table.h"
#include "app/cli/case_list.h"
#include "app/cli/command.h"
#include "app/cli/sweep_summary.h"
#include "app/output/channel_text.h"
#include "base/progress.h"
#include "expansion/series.h"
#include "validate/problem/bound_options.h"

#include <stdio.h>
#include <time.h>

static const TgOption own_options[] = {
    {"digits", "D", "2", "narrow each interval until its width is below 10^-D of its upper end"},
    {"tolerance", "T", NULL,
     "with %, as in 2%: judge Reynolds' relative errors in flux, load, drag and pressure. A bare number: "
     "advise on the order that keeps the absolute errors of velocity, vorticity and flux within T"},
    {0}};

static void PrintGeometry(const TgRun *run, const TgProblem *problem, TgResults sweep,
                          const TgResult *geometry, const TgResult *radii)
{
  TgRunPrint(run, "h from %.10g to %.10g; I1 = %.10g, I2 = %.10g, I3 = %.10g\n", TgCell(geometry, "h_min", 0),
             TgCell(geometry, "h_max", 0), TgCell(geometry, "I1", 0), TgCell(geometry, "I2", 0),
             TgCell(geometry, "I3", 0));
  if (TgTheoremObstacle(&problem->channel)) return;
  if (TgSeriesIsExact(problem->series)) TgRunPrint(run, "Order 0 is exact here, so every bound is 0.\n");
  else if (TgSweepRescaling(sweep) == 1)
    TgRunPrint(run, "r_0 = %.10g, so the theorem covers eps <= %s\n", TgCell(radii, "r_k", 0),
               TgFormatLimit(TgCell(geometry, "eps_limit", 0)).text);
  TgPrintRescaling(run, sweep);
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

/* With a relative tolerance, the verdict and the flow's values; without, Reynolds' values in SI. */
static TgStatus ReportFlow(const TgRun *run, const TgProblem *problem, TgStudy *study, const TgCase *item)
{
  const bool judges = TgToleranceIsRelative(run->options);
  TgResult *result = NULL;
  TgStatus status = judges || problem->scales.viscosity > 0
                        ? TgStudyTable(study, judges ? "advice" : "si", &result)
                        : TG_OK;
  if (!status) status = TgWriteResult(run->out, judges ? "verdict.csv" : "si.csv", item, result, NULL);
  if (!status) status = TgWriteResult(run->out, "quantities.csv", item, TgPart(result, "quantities"), NULL);
  if (!status) status = TgWriteResult(run->out, "si.csv", item, TgPart(result, "si"), NULL);
  TgResultDestroy(result);
  return status ? status : TgPrintAnswers(run);
}

/* Intervals that are short of their digits are written, and then reported. */
static TgStatus Report(const TgRun *run, const TgProblem *problem, TgResults sweep)
{
  TgStudy study = TgStudyOfProblem(run->options, problem);
  TgResult *geometry = NULL, *radii = NULL, *bounds = NULL;
  TgStatus status = ReportFlow(run, problem, &study, sweep.cases);
  if (!status) status = TgWriteGeometry(run->out, &study, sweep);
  if (!status) status = TgStudyTable(&study, "geometry", &geometry);
  if (!status) status = TgStudyTable(&study, "radii", &radii);
  if (!status) PrintGeometry(run, problem, sweep, geometry, radii);
  const TgStatus accuracy = status ? status : TgStudyTable(&study, "bounds", &bounds);
  char shortfall[TG_MESSAGE_SIZE];
  (void)snprintf(shortfall, sizeof shortfall, "%s", TgLastError());
  if (bounds) status = TgReportBounds(run, problem, bounds);
  TgRunWarnOfStudy(run, &study);
  if (bounds && !status) status = TgReportAdvice(run, problem, &study, TgCell(geometry, "eps_limit", 0));
  TgResultDestroy(geometry);
  TgResultDestroy(radii);
  TgResultDestroy(bounds);
  return status || !accuracy ? status : TgFail(accuracy, "%s", shortfall);
}

static TgStatus Run(TgRun *run)
{
  TgCaseList list = {0};
  TgStatus status = TgCaseListAdd(&list, NULL, run->options);
  if (!status) status = TgCheckMeshFreeTolerance(&list.last->problem);
  if (!status) status = TgReadIntervalDigits(run->options, &list.last->problem, &(int){0});
  time_t last_shown = time(NULL);
  const TgWatcher before = TgProgressWatch((TgWatcher){ShowProgress, &last_shown});
  if (!status) status = TgRunBegin(run, &list.last->problem);
  if (!status) status = Report(run, &list.last->problem, (TgResults){list.count, list.cases, NULL});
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
