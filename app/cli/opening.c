#include "app/cli/opening.h"

#include "app/cli/profile_summary.h"
#include "app/cli/record.h"
#include "text/file.h"

TgStatus TgRunOpenFolder(TgRun *run, const TgProblem *problem)
{
  if (run->rank > 0) return TG_OK;
  TgStatus status = TgOptionBlame(TgFolderCreate(run->out), "out");
  if (!status && problem) TgRecordProblem(run->record, run->options, problem);
  return status ? status : TgSummarizeProfile(run, problem);
}

TgStatus TgRunBegin(TgRun *run, const TgProblem *problem)
{
  const bool solver = TgOptionsGrammar(run->options)->solver;
  TgStatus status = solver ? TgRunStartSolver(run) : TG_OK;
  if (status) return status;
  status = TgRunOpenFolder(run, problem);
  if (!status && run->rank == 0) status = TgFileRemove(run->out, "run.json");
  run->begun = !status && run->rank == 0;
  return solver ? TgRunAgree(run, status) : status;
}
