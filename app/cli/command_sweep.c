/* thingap sweep: the true errors and the bounds of one channel, or of a family, over a list of eps. */
#include "app/cli/batch_run.h"
#include "app/cli/documents.h"

/* If a solve failed there is no table, and an earlier run's are removed. */
static TgStatus WriteSweep(TgRun *run, const TgCaseList *list, const TgResult *described)
{
  for (int i = 0; i < list->count; i++)
    if (TgCaseIs(&list->cases[i], "failed"))
      return TgRunWrite(run, NULL) ? TG_FAILED : TgJudgeCases(run, list);
  TgResult *tables = NULL, *const more = TgResultCreate();
  TgStatus status = TgGatherTables(list->count, list->cases, false, NULL, &tables);
  if (!status) status = TgRunWrite(run, tables);
  if (!status && TgStudyRequest(run->study).has_channel)
    status =
        TgWriteSweepGap(run->out, run->study, described, TgPart(tables, "errors"), TgMakePart(more, "notes"));
  if (!status) status = TgRunWrite(run, more);
  TgResultDestroy(tables);
  TgResultDestroy(more);
  return status ? status : TgConcludeCases(run, list);
}

/* The run borrows the study of the cases. */
static TgStatus SweepChannel(TgRun *run, TgCaseList *list)
{
  TgResult *described = NULL;
  TgStatus status = TgRunAgree(run, TgAddCases(list, NULL, run->options));
  if (status) return status;
  run->study = list->cases->study;
  status = TgRunCases(run, list, &described);
  if (described && run->ranks.rank == 0) status = WriteSweep(run, list, described);
  if (run->ranks.rank == 0) status = TgStudyAdvise(run->study, run->ranks.count, status);
  run->study = NULL;
  TgResultDestroy(described);
  return status;
}

static TgStatus SweepFamily(TgRun *run, TgCaseList *list)
{
  json_t *const names = json_array();
  json_object_set_new(run->record, "varied", names);
  const TgStatus status = TgRunAgree(run, TgAddFamily(list, run->options, names));
  if (status) return status;
  TgStudyRecord(list->cases[list->count - 1].study, run->record);
  return TgRunNamedCases(run, list,
                         json_array_size(names) == 1 ? json_string_value(json_array_get(names, 0)) : NULL);
}

static TgStatus Run(TgRun *run)
{
  TgCaseList list = {0};
  const TgStatus status =
      TgOptionGiven(run->options, "vary") ? SweepFamily(run, &list) : SweepChannel(run, &list);
  TgCaseListClear(&list);
  return status;
}

const TgCommand tg_command_sweep = {
    .name = "sweep",
    .use = TG_FOR_SWEEP,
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
    .run = Run};
