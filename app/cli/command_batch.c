/* thingap batch: the sweeps that a file lists, as one run with one table. */
#include <stdlib.h>

#include "app/cli/batch_file.h"
#include "app/cli/batch_run.h"
#include "app/cli/command.h"
#include "app/cli/profile_summary.h"

static TgStatus WriteResults(const TgRun *run, const TgCaseList *list, const TgOutcome *outcomes)
{
  const TgResults results = {list->count, list->cases, outcomes};
  TgStatus status = TgWriteCombinedTables(run->out, results);
  if (!status) status = TgRemoveCompanions(run->out);
  if (!status) status = TgSummarizeBatchProfiles(run, list);
  if (!status) status = TgReportAnswers(run, results, true);
  return status ? status : TgRunConclude(run, results);
}

/* Each caution once, for the first entry that has it. */
static void WarnOfCautions(const TgRun *run, const TgCaseList *list)
{
  json_t *firsts = json_object(), *name;
  for (const TgSweepEntry *entry = list->last; entry; entry = entry->previous)
    for (const char *const *caution = entry->problem.cautions; *caution; caution++)
      json_object_set_new(firsts, *caution, TgJsonText(entry->name));
  const char *caution;
  json_object_foreach(firsts, caution, name)
      TgRunWarn(run, "first in %.80s: %s", json_string_value(name), caution);
  json_decref(firsts);
}

static TgStatus Run(TgRun *run)
{
  TgCaseList list = {0};
  TgOutcome *outcomes = NULL;
  TgStatus status = TgRunAgree(run, TgReadBatchFile(run, TgOptionsOperand(run->options), &list));
  if (!status) WarnOfCautions(run, &list);
  if (!status) status = TgRunCases(run, NULL, list.count, list.cases, &outcomes);
  if (outcomes) status = WriteResults(run, &list, outcomes);
  free(outcomes);
  TgCaseListClear(&list);
  return status;
}

const TgCommand tg_command_batch = {
    .name = "batch",
    .summary = "many channels and eps from one YAML or CSV file, into one set of tables",
    .description =
        "Each entry of FILE has a name and any of the options from -a to -mesh; the command line gives what\n"
        "an entry leaves open. Writes report.html, cases.csv, and sweep's verdict.csv, quantities.csv,\n"
        "si.csv, errors.csv, slopes.csv and solves.csv, which also carry a table's own columns. Run again,\n"
        "it solves only what is missing.\n\n"
        "  cases.yaml:                                  cases.csv:\n"
        "    orders: [0, 2]                               name,a,eps,orders\n"
        "    cases:                                       wide,0.5,0.05 0.1,0 2\n"
        "      - {name: wide, a: 0.5, eps: [0.05, 0.1]}   narrow,0.1,0.02:0.1:5,0 2\n"
        "      - {name: narrow, a: 0.1, eps: 0.05}",
    .grammar = {.groups = {tg_gap_options, tg_speed_options, tg_eps_list_options, tg_order_options,
                           tg_accuracy_options, tg_resolution_options, tg_mesh_options, tg_batch_options},
                .operand = "FILE",
                .solver = true},
    .run = Run};
