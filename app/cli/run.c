#include "app/cli/run.h"

#include "app/batch/result_file.h"
#include "app/cli/petsc_session.h"
#include "app/reports/reports.h"
#include "base/parallel/parallel.h"
#include "base/progress.h"
#include "base/status.h"
#include "text/number.h"

static void JoinRanks(TgRun *run)
{
  TgStartMpi();
  MPI_Comm_rank(MPI_COMM_WORLD, &run->rank);
  MPI_Comm_size(MPI_COMM_WORLD, &run->ranks);
}

TgRun TgRunCreate(void)
{
  TgRun run = {.ranks = 1, .start = TgClockSeconds()};
  if (TgUnderLauncher() || TgLaunchedCopies() > 1) JoinRanks(&run);
  return run;
}

TgRanks TgRunRanks(const TgRun *run)
{
  return (TgRanks){TgMpiIsRunning() ? MPI_COMM_WORLD : MPI_COMM_NULL, run->rank, run->ranks};
}

TgStatus TgRunAgree(const TgRun *run, TgStatus status)
{
  return run->ranks > 1 ? TgAgree(MPI_COMM_WORLD, status) : status;
}

TgStatus TgRunStartSolver(TgRun *run, bool uses_elements)
{
  const char *name, *value;
  if (!uses_elements && !TgOptionsForPetsc(run->options, 0, &name, &value)) return TG_OK;
  JoinRanks(run);
  return TgStartPetsc(run->options, json_object_get(run->record, "solver_options"));
}

TgStatus TgRunRecord(const TgRun *run, const char *folder, TgStatus status)
{
  const char *word = status == TG_OK ? "done" : status == TG_INACCURATE ? "inaccurate" : "failed";
  if (json_object_set_new(run->record, "status", json_string(word)) ||
      json_object_set_new(run->record, "ranks", json_integer(run->ranks)) ||
      json_object_set_new(run->record, "seconds", json_real(TgClockSeconds() - run->start)))
    return TgOutOfMemory();
  return TgJsonWrite(folder, "run.json", run->record);
}

TgStatus TgRunDraw(const TgRun *run, TgStatus outcome)
{
  const TgStatus status = TgRunRecord(run, run->out, outcome);
  return status ? status : TgDrawFolder(run->out);
}

void TgRunPrint(const TgRun *run, const char *format, ...)
{
  if (run->rank > 0) return;
  va_list arguments;
  va_start(arguments, format);
  TgPrintPlain(stdout, format, arguments);
  va_end(arguments);
}

void TgRunWarn(const TgRun *run, const char *format, ...)
{
  if (run->rank > 0) return;
  va_list arguments;
  va_start(arguments, format);
  fflush(stdout);
  fputs("thingap: warning: ", stderr);
  TgPrintPlain(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
}

void TgRunWarnOfStudy(const TgRun *run, const TgStudy *study)
{
  const char *text = NULL;
  for (size_t i = 0; !TgStudyWarning(study, i, &text) && text; i++) TgRunWarn(run, "%s", text);
}

void TgRunNote(const TgRun *run, const char *sentence)
{
  if (!json_object_get(run->record, "notes")) json_object_set_new(run->record, "notes", json_array());
  json_array_append_new(json_object_get(run->record, "notes"), json_string(sentence));
}

TgStatus TgRunSummarize(const TgRun *run, const TgResult *result)
{
  const TgResult *const notes = TgPart(result, "notes");
  for (size_t i = 0; i < TgRowCount(notes); i++) TgRunNote(run, TgCellText(notes, "note", i));
  return run->rank == 0 ? TgPrintSummary(run->out, run->record, stdout) : TG_OK;
}
