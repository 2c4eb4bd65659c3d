/* thingap bound: the error bounds of a gap, with no finite elements. */
#include "app/batch/geometry_file.h"
#include "app/batch/result_file.h"
#include "app/cli/case_list.h"
#include "app/cli/command.h"
#include "base/progress.h"
#include "expansion/series.h"
#include "text/file.h"
#include "validate/problem/bound_options.h"

#include <stdio.h>
#include <time.h>

static const TgOption own_options[] = {
    {"digits", "D", "2", "narrow each interval until its width is below 10^-D of its upper end"},
    {"tolerance", "T", NULL,
     "with %, as in 2%: judge Reynolds' relative errors in flux, load, drag and pressure. A bare number: "
     "advise on the order that keeps the absolute errors of velocity, vorticity and flux within T"},
    {0}};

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
static TgStatus WriteFlow(const TgRun *run, const TgProblem *problem, TgStudy *study, const TgCase *item)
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
  return status;
}

/* With an absolute tolerance, advice.csv and advice.json; without, it removes them. */
static TgStatus WriteAdvice(const TgRun *run, const TgProblem *problem, TgStudy *study)
{
  TgStatus status = TgFileRemove(run->out, "advice.csv");
  if (!status) status = TgFileRemove(run->out, "advice.json");
  if (status || problem->tolerance == 0 || TgToleranceIsRelative(run->options)) return status;
  TgResult *advice = NULL;
  status = TgStudyTable(study, "advice", &advice);
  if (status) return status;
  json_t *record = json_pack("{si sf si so}", "format_version", 1, "tolerance", problem->tolerance,
                             "last_order", (int)TgCell(advice, "last_order", 0), "reynolds_eps",
                             TgJsonOfRow(TgPart(advice, "reynolds_eps"), 0, NULL));
  status = TgWriteResult(run->out, "advice.csv", NULL, advice, "last_order");
  if (!status) status = TgJsonWrite(run->out, "advice.json", record);
  json_decref(record);
  TgResultDestroy(advice);
  return status;
}

/* Intervals that are short of their digits are written, and then reported. */
static TgStatus Report(const TgRun *run, const TgProblem *problem, TgResults sweep)
{
  TgStudy study = TgStudyOfProblem(run->options, problem);
  TgResult *bounds = NULL;
  TgStatus status = WriteFlow(run, problem, &study, sweep.cases);
  if (!status) status = TgWriteGeometry(run->out, &study, sweep);
  const TgStatus accuracy = status ? status : TgStudyTable(&study, "bounds", &bounds);
  char shortfall[TG_MESSAGE_SIZE];
  (void)snprintf(shortfall, sizeof shortfall, "%s", TgLastError());
  if (bounds) status = TgWriteResult(run->out, "bounds.csv", NULL, bounds, NULL);
  TgRunWarnOfStudy(run, &study);
  if (bounds && !status) status = WriteAdvice(run, problem, &study);
  json_object_set_new(run->record, "exact", json_boolean(TgSeriesIsExact(problem->series)));
  if (bounds && !status) status = TgRunSummarize(run, bounds);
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
