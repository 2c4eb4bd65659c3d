/* thingap batch: the sweeps that a file lists, as one run with one table. */
#include "app/cli/batch_file.h"
#include "app/cli/batch_run.h"
#include "study/paper/printed.h"

/* A batch has no one channel. These are the speeds of its cases of the paper's kind that give none. */
static void RecordDefaultSpeeds(const TgRun *run)
{
  json_t *const speeds = json_pack("{sf sf}", "v0", tg_paper_speeds.bottom, "v1", tg_paper_speeds.top);
  json_object_update_missing(json_object_get(run->record, "options"), speeds);
  json_decref(speeds);
}

static TgStatus Run(TgRun *run)
{
  TgCaseList list = {0};
  RecordDefaultSpeeds(run);
  TgStatus status = TgRunAgree(run, TgReadBatchFile(run, json_string_value(run->options->operand), &list));
  if (!status) status = TgRunNamedCases(run, &list, NULL);
  TgCaseListClear(&list);
  return status;
}

const TgCommand tg_command_batch = {
    .name = "batch",
    .use = TG_FOR_BATCH,
    .operand = "FILE",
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
    .run = Run};
