/* thingap sweep: the true errors and the bounds of one gap, or of a family, over a list of eps. */
#include <stdlib.h>

#include "app/batch/sweep_gap.h"
#include "app/cli/batch_run.h"
#include "app/cli/case_list.h"
#include "app/cli/command.h"
#include "app/cli/family.h"
#include "app/cli/profile_summary.h"
#include "expansion/bounds.h"
#include "text/file.h"
#include "text/phrase.h"
#include "validate/problem/rough_advice.h"

static const TgOption own_options[] = {
    {"vary", "NAME=LO:HI:N", NULL,
     "repeat for N evenly spaced values, or a list, of a formula's parameter or of a, v0, v1, dp, flux, "
     "viscosity, period, height, clearance or cutoff. A second -vary makes a grid"},
    {0}};

static bool AnyFailed(TgResults results)
{
  for (int i = 0; i < results.count; i++)
    if (results.outcomes[i].state == TG_CASE_FAILED) return true;
  return false;
}

static TgStatus WriteSweep(const TgRun *run, TgResults results)
{
  if (AnyFailed(results)) return TgRemoveTables(run->out) ? TG_FAILED : TgRunVerdict(run, results);
  TgStatus status = TgWriteSweepTables(run->out, results);
  if (!status) status = TgFileRemove(run->out, "cases.csv");
  if (!status) status = TgRemoveCompanions(run->out);
  if (!status) status = TgWriteSweepGap(run->out, results);
  const char *obstacle = TgTheoremObstacle(&results.cases->channel);
  if (obstacle) TgRunNote(run, TgPhraseOf("The columns of the bounds are empty: %s.", obstacle).text);
  if (!status) status = TgReportAnswers(run, results, false);
  return status ? status : TgRunConclude(run, results);
}

static TgStatus SweepGap(TgRun *run)
{
  TgCaseList list = {0};
  TgOutcome *outcomes = NULL;
  TgStatus status = TgRunAgree(run, TgCaseListAdd(&list, NULL, run->options));
  for (int i = 0; i < list.count; i++) list.cases[i].series = list.last->problem.series;
  if (!status) status = TgRunCases(run, &list.last->problem, list.count, list.cases, &outcomes);
  if (outcomes) status = WriteSweep(run, (TgResults){list.count, list.cases, outcomes});
  if (list.last && run->rank == 0) status = TgAdviseOnMesh(&list.last->problem, run->ranks, status);
  free(outcomes);
  TgCaseListClear(&list);
  return status;
}

static bool HasBounds(TgResults results)
{
  for (int i = 0; i < results.count; i++)
    if (!TgTheoremObstacle(&results.cases[i].channel)) return true;
  return false;
}

static TgStatus WriteFamily(const TgRun *run, const TgFamily *family, const TgCaseList *list,
                            const TgOutcome *outcomes)
{
  const TgResults results = {list->count, list->cases, outcomes};
  TgStatus status = TgWriteCombinedTables(run->out, results);
  if (!status) status = TgRemoveCompanions(run->out);
  if (!status && TgResultRows(results) > 0 && family->count == 1 && HasBounds(results))
    status = TgWriteTightness(run->out, results, family->varied->name, family->varied->values.values);
  if (!status) status = TgSummarizeBatchProfiles(run, list);
  if (!status) status = TgReportAnswers(run, results, true);
  return status ? status : TgRunConclude(run, results);
}

/* What the members share, for run.json. */
static TgProblem SharedProblem(const TgRun *run, const TgFamily *family, const TgCaseList *list)
{
  json_t *names = json_array();
  for (int i = 0; i < family->count; i++) json_array_append_new(names, json_string(family->varied[i].name));
  json_object_set_new(run->record, "varied", names);
  TgProblem shared = list->last->problem;
  shared.is_member = true;
  shared.measured = NULL;
  return shared;
}

static TgStatus SweepFamily(TgRun *run)
{
  TgFamily family;
  TgCaseList list = {0};
  TgOutcome *outcomes = NULL;
  TgStatus status = TgFamilyRead(run->options, &family);
  if (!status) status = TgFamilyList(&family, run->options, &list);
  status = TgRunAgree(run, status);
  if (!status && list.last) {
    const TgProblem shared = SharedProblem(run, &family, &list);
    status = TgRunCases(run, &shared, list.count, list.cases, &outcomes);
  }
  if (outcomes) status = WriteFamily(run, &family, &list, outcomes);
  free(outcomes);
  TgCaseListClear(&list);
  TgFamilyClear(&family);
  return status;
}

static TgStatus Run(TgRun *run)
{
  return TgOptionGiven(run->options, "vary") ? SweepFamily(run) : SweepGap(run);
}

const TgCommand tg_command_sweep = {
    .name = "sweep",
    .summary = "the verdict on Reynolds and the series' true errors, over eps or a grid of parameters",
    .description =
        "Solves at each eps. Run again, it solves only what is missing. Writes:\n"
        "  report.html   the verdict, the pictures and the tables, in one page\n"
        "  verdict.csv, quantities.csv and, with -viscosity, si.csv: Reynolds' errors; flux, load and drag\n"
        "  errors.csv    each order's true errors, their intervals, and the paper's bounds\n"
        "  slopes.csv, solves.csv, gap.csv, geometry.json, sweep.json\n"
        "  errors, ladder and gap, each as .svg and .png\n"
        "With -vary it writes what batch writes, and draws map and family.\n\n"
        "  thingap sweep -gap \"0.6+0.4*cos(2*pi*x)\" -eps 0.02:0.2:10 -orders 0,2,4\n"
        "  thingap sweep -gap \"1-d*sin(pi*x)^2\" -vary d=0.1:0.9:9 -eps 0.05",
    .grammar = {.groups = {tg_gap_options, own_options, tg_speed_options, tg_eps_list_options,
                           tg_order_options, tg_accuracy_options, tg_resolution_options, tg_mesh_options,
                           tg_batch_options},
                .solver = true},
    .run = Run};
