#include "app/cli/opening.h"

#include <string.h>

#include "app/batch/outputs.h"
#include "app/cli/profile_summary.h"
#include "app/cli/record.h"
#include "app/reports/reports.h"
#include "text/file.h"

/* A file of the user's that this run does not read may be another run's input. */
static TgStatus SpareUsersFiles(const TgRun *run)
{
  const bool solve = !strcmp(run->command, "solve"), sweep = !strcmp(run->command, "sweep"),
             many = !strcmp(run->command, "batch") || TgOptionGiven(run->options, "vary");
  const struct {
    const char *name;
    bool written;
  } files[] = {{"cases.csv", many},
               {"gap.csv", sweep && !many},
               {"probes.csv", solve && TgOptionGiven(run->options, "probes")},
               {"walls.csv", solve}};
  for (size_t i = 0; i < sizeof files / sizeof *files; i++)
    if (TgOutputSpareIfUsers(run->out, files[i].name) && files[i].written)
      return TgFail(TG_BAD_INPUT,
                    "this command would replace %.400s, which thingap did not write; choose another folder, "
                    "or move that file",
                    TgPathJoin(run->out, files[i].name).text);
  return TG_OK;
}

/* The folder must exist before it is checked, since its path may lead through a new folder and "..". */
static TgStatus ClaimFolder(TgRun *run)
{
  TgStatus status = TgFolderCreate(run->out);
  if (!status) status = TgOutputsCheck(run->command, run->out);
  if (!status) status = TgFolderLockTake(run->out, TgOptionGiven(run->options, "shard"), &run->lock);
  return status ? status : SpareUsersFiles(run);
}

TgStatus TgRunOpenFolder(TgRun *run, const TgProblem *problem)
{
  if (run->rank > 0) return TG_OK;
  TgStatus status = TgOptionBlame(ClaimFolder(run), "out");
  if (!status && problem) TgRecordProblem(run->record, run->options, problem);
  if (!status && strcmp(run->command, "mesh") != 0) status = TgPrintSubject(run->record, stdout);
  for (int i = 0; !status && problem && problem->cautions[i]; i++) TgRunWarn(run, "%s", problem->cautions[i]);
  return status ? status : TgSummarizeProfile(run, problem);
}

TgStatus TgRunBegin(TgRun *run, const TgProblem *problem)
{
  const bool solver = TgOptionsGrammar(run->options)->solver;
  TgStatus status =
      solver ? TgRunStartSolver(run, !problem || problem->settings.method != TG_METHOD_RITZ) : TG_OK;
  if (status) return status;
  status = TgRunOpenFolder(run, problem);
  if (!status && run->rank == 0) status = TgFileRemove(run->out, "run.json");
  if (!status && run->rank == 0) status = TgOutputsClear(run->command, run->out);
  run->begun = !status && run->rank == 0;
  return solver ? TgRunAgree(run, status) : status;
}
