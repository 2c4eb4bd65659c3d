#include "app/cli/batch_run.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/batch/runner.h"
#include "app/cli/batch_messages.h"
#include "app/output/channel_text.h"
#include "app/reports/reports.h"
#include "text/file.h"
#include "text/number.h"
#include "validate/flow/loads.h"

enum { MAX_RANKS = 10000000, MANY_CASES = 200 };

const TgOption tg_batch_options[] = {
    {"ranks_per_solve", "K", NULL,
     "ranks that share one solve; by default 1, or more if cases are few or large"},
    {"shard", "I/N", NULL,
     "solve only the I-th of N shares, from 0; a last run without it writes the tables"},
    {"dry_run", NULL, NULL, "list the cases with their estimated unknowns and memory, and write nothing"},
    {"fresh", NULL, NULL, "solve again the cases that are already stored"},
    {0}};

static TgStatus ParseShard(const char *text, TgBatch *batch)
{
  char index[32];
  const size_t length = strcspn(text, "/");
  if (!text[length] || length >= sizeof index)
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not of the form I/N, such as 0/4", text);
  snprintf(index, sizeof index, "%.*s", (int)length, text);
  const TgStatus status =
      TgBlame(TgParseInteger(text + length + 1, 1, TG_MAX_CASES, &batch->shard_count), "N");
  return status ? status : TgBlame(TgParseInteger(index, 0, batch->shard_count - 1, &batch->shard), "I");
}

static TgStatus ReadBatchOptions(const TgOptions *options, TgBatch *batch)
{
  const char *shard = TgOptionText(options, "shard");
  batch->fresh = TgOptionGiven(options, "fresh");
  batch->sizing = TgOptionGiven(options, "dry_run");
  const TgStatus status = TgOptionBlame(ParseShard(shard ? shard : "0/1", batch), "shard");
  return status ? status : TgOptionInteger(options, "ranks_per_solve", 1, MAX_RANKS, &batch->ranks_per_solve);
}

/* Rank 0 alone reads the store. */
static TgStatus OpenStore(const TgRun *run, TgStore *store)
{
  *store = TgStoreLocate(run->out, json_object_get(run->record, "solver_options"));
  return TgRunAgree(run, run->rank == 0 ? TgStoreRead(store, run->out) : TG_OK);
}

static bool AnyUsesElements(const TgBatch *batch)
{
  for (int i = 0; i < batch->count; i++)
    if (TgCaseUsesElements(&batch->cases[i])) return true;
  return false;
}

static void RecordSchedule(const TgRun *run, const TgSchedule *schedule)
{
  json_object_set_new(json_object_get(run->record, "options"), "ranks_per_solve",
                      json_integer(schedule->group_size));
  json_object_set_new(run->record, "cases",
                      json_pack("{si si si}", "total", schedule->task_count, "solved",
                                schedule->missing_count, "resumed",
                                schedule->task_count - schedule->missing_count));
}

/* Until this run has results, an earlier run's tables and its run.json stay as they are. */
static TgStatus Execute(TgRun *run, const TgProblem *problem, const TgBatch *batch, TgSchedule *schedule)
{
  if (!problem || problem->is_member) TgRecordSubject(run->record, batch->count, batch->cases);
  TgStatus status = TgRunAgree(run, TgRunOpenFolder(run, problem));
  if (status) return status;
  RecordSchedule(run, schedule);
  if (run->rank == 0) {
    if (!TgOptionGiven(run->options, "shard")) TgSayWhatIsReplaced(batch);
    status = TgScheduleAdopt(batch, schedule, TgShowReview);
    if (!status) TgAnnounceSchedule(run, batch, schedule);
  }
  status = TgRunAgree(run, status);
  if (!status) status = TgScheduleRun(TgRunRanks(run), batch, schedule, TgShowProgress);
  if (status) TgSetLastError("%s; finished cases are kept, and the same command resumes", TgLastError());
  run->begun = !status && run->rank == 0;
  return status;
}

/* A shard writes no table, so it leaves alone a run.json that describes some. */
static TgStatus FinishShard(TgRun *run, const TgBatch *batch, const TgSchedule *schedule)
{
  run->begun = access(TgPathJoin(run->out, "errors.csv").text, F_OK) != 0;
  const TgStatus status = TgRunVerdict(run, (TgResults){batch->count, batch->cases, schedule->outcomes});
  TgRunPrint(run, "Shard %d/%d had %d of the %d cases. Run the command without -shard to write the tables.\n",
             batch->shard, batch->shard_count, schedule->task_count, batch->count);
  return status;
}

TgStatus TgRunCases(TgRun *run, const TgProblem *problem, int count, const TgCase *cases,
                    TgOutcome **outcomes)
{
  *outcomes = NULL;
  TgBatch batch = {.count = count, .cases = cases};
  TgSchedule schedule = {0};
  TgStatus status = ReadBatchOptions(run->options, &batch);
  if (!status && !batch.sizing)
    status = TgRunAgree(run, run->rank == 0 ? TgOptionBlame(TgFolderCheck(run->out), "out") : TG_OK);
  if (!status) status = TgRunStartSolver(run, AnyUsesElements(&batch));
  if (!status && count >= MANY_CASES && run->rank == 0) fprintf(stderr, "checking %d cases\n", count);
  if (!status) status = OpenStore(run, &batch.store);
  if (!status) status = TgScheduleCreate(TgRunRanks(run), &batch, &schedule);
  if (!status && !batch.sizing) status = Execute(run, problem, &batch, &schedule);
  if (!status && run->rank == 0) {
    if (batch.sizing) TgPrintSchedule(run, &batch, &schedule);
    else if (TgOptionGiven(run->options, "shard")) status = FinishShard(run, &batch, &schedule);
    else {
      *outcomes = schedule.outcomes;
      schedule.outcomes = NULL;
    }
  }
  TgScheduleClear(&schedule);
  TgStoreClear(&batch.store);
  return TgRunAgree(run, status);
}

TgStatus TgReportAnswers(const TgRun *run, TgResults results, bool named)
{
  TgOmissions omissions = {{NULL}};
  for (int i = 0; i < results.count; i++)
    TgNoteOmissions(&results.cases[i].channel, results.cases[i].eps, &omissions);
  for (int i = 0; i < TG_OMISSIONS; i++)
    if (omissions.notes[i]) TgRunNote(run, omissions.notes[i]);
  return TgWriteAnswerTables(run->out, results, named) ? TG_FAILED : TgRunSummarize(run, NULL);
}

TgStatus TgRunVerdict(const TgRun *run, TgResults results)
{
  TgWarnOfViolations(run, results);
  const TgStatus status = TgReportCases(run, results, TG_CASE_FAILED);
  return status ? status : TgReportCases(run, results, TG_CASE_INACCURATE);
}

TgStatus TgRunConclude(const TgRun *run, TgResults results)
{
  const TgStatus verdict = TgRunVerdict(run, results);
  char message[TG_MESSAGE_SIZE];
  snprintf(message, sizeof message, "%s", TgLastError());
  TgStatus status = TgRunRecord(run, run->out, verdict);
  if (!status && TgResultRows(results) > 0) {
    TgRunPrint(run, "The results are in %s\n", run->out);
    status = TgDrawFolder(run->out);
    if (status && verdict) TgRunWarn(run, "%s", TgLastError());
  }
  if (verdict) return TgFail(verdict, "%s", message);
  return status ? TG_FAILED : TG_OK;
}
