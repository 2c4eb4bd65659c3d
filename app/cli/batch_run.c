#include "app/cli/batch_run.h"

#include <string.h>
#include <unistd.h>

#include "app/cli/documents.h"
#include "app/reports/reports.h"
#include "study/paper/rows.h"
#include "text/number.h"

enum { MANY_CASES = 200, MOST_NAMED = 3 };

/* ---- Solving ---- */

static TgStatus ParseShard(const char *text, TgSchedule *schedule)
{
  const int length = (int)strcspn(text, "/");
  if (!text[length]) return TgFail(TG_BAD_INPUT, "\"%.60s\" is not of the form I/N, such as 0/4", text);
  const TgStatus status =
      TgBlame(TgParseInteger(text + length + 1, 1, TG_MAX_CASES, &schedule->shard_count), "N");
  return status ? status
                : TgBlame(TgParseInteger(TgPhraseOf("%.*s", length, text).text, 0, schedule->shard_count - 1,
                                         &schedule->shard),
                          "I");
}

static bool AnyUsesElements(const TgCaseList *list)
{
  for (int i = 0; i < list->count; i++)
    if (TgStudyRequest(list->cases[i].study).may_use_elements) return true;
  return false;
}

/* Rank 0 alone reads the store. */
static TgStatus Plan(TgRun *run, TgSchedule *schedule)
{
  const char *const shard = TgOptionText(run->options, "shard");
  const bool is_root = run->ranks.rank == 0;
  TgStatus status = TgOptionBlame(ParseShard(shard ? shard : "0/1", schedule), "shard");
  if (!status) status = TgReadOption(run->options, "ranks_per_solve", &schedule->ranks_per_solve);
  if (!status && !schedule->is_dry)
    status = TgRunAgree(run, is_root ? TgOptionBlame(TgFolderCheck(run->out), "out") : TG_OK);
  if (!status) status = TgRunStartSolver(run, AnyUsesElements(schedule->list));
  if (status) return status;
  if (is_root && schedule->list->count >= MANY_CASES)
    fprintf(stderr, "checking %d cases\n", schedule->list->count);
  schedule->ranks = run->ranks;
  schedule->store = TgStoreLocate(run->out, json_object_get(run->record, "solver_options"));
  status = TgRunAgree(run, is_root ? TgStoreRead(&schedule->store, run->out) : TG_OK);
  return status ? status : TgSchedulePlan(schedule);
}

static void SayWhatIsReplaced(const TgStore *store, const TgResult *described)
{
  json_t *const left = TgStoreLeftOver(store, described);
  const int count = (int)json_object_size(left);
  if (count > 0) {
    fprintf(stderr, "replacing an earlier run's tables, which hold %d other case%s (", count,
            TgPlural(count));
    void *label = json_object_iter(left);
    for (int i = 0; label && i < MOST_NAMED; i++, label = json_object_iter_next(left, label))
      fprintf(stderr, "%s%s", i ? "; " : "", json_string_value(json_object_iter_value(label)));
    fprintf(stderr,
            "%s).\nTheir results stay in %s: run them again into this folder, and the tables come back "
            "without a solve.\n",
            label ? "; ..." : "", store->folder.text);
    const char *const line = json_string_value(json_object_get(store->record, "command_line"));
    /* Without `cases`, run.json is that of a later command, which left the tables alone. */
    if (line && json_object_get(store->record, "cases")) fprintf(stderr, "That run was: %s\n", line);
  }
  json_decref(left);
}

static TgStatus Execute(TgRun *run, TgSchedule *schedule, const TgResult *described)
{
  TgStatus status = TgRunOpen(run, described);
  if (status) return status;
  json_object_set_new(json_object_get(run->record, "options"), "ranks_per_solve",
                      json_integer(schedule->group_size));
  json_object_set_new(run->record, "cases",
                      json_pack("{si si si}", "total", schedule->task_count, "solved",
                                schedule->missing_count, "resumed",
                                schedule->task_count - schedule->missing_count));
  if (run->ranks.rank == 0 && !TgOptionGiven(run->options, "shard"))
    SayWhatIsReplaced(&schedule->store, described);
  status = TgScheduleRun(schedule);
  return status ? TgFail(status, "%s; finished cases are kept, and the same command resumes", TgLastError())
                : TG_OK;
}

/* A shard writes no table, so it leaves alone a run.json that describes some. */
static TgStatus FinishShard(const TgRun *run, const TgSchedule *schedule)
{
  const TgOutcome verdict = TgKeepOutcome(TgJudgeCases(run, schedule->list));
  const char *const before =
      json_string_value(json_object_get(json_object_get(schedule->store.record, "options"), "shard"));
  json_object_set(run->record, "outputs", run->outputs.ledger);
  TgRunPrint(run, "Shard %d/%d had %d of the %d cases. Run the command without -shard to write the tables.\n",
             schedule->shard, schedule->shard_count, schedule->task_count, schedule->list->count);
  return TgRecall(&verdict,
                  schedule->store.record && !before ? TG_OK : TgRunRecord(run, run->out, verdict.status));
}

TgStatus TgRunCases(TgRun *run, TgCaseList *list, TgResult **described)
{
  const bool is_shard = TgOptionGiven(run->options, "shard"), is_root = run->ranks.rank == 0;
  TgSchedule schedule = {.list = list,
                         .is_verbose = TgOptionGiven(run->options, "verbose"),
                         .is_fresh = TgOptionGiven(run->options, "fresh"),
                         .is_dry = TgOptionGiven(run->options, "dry_run")};
  run->keeps_earlier = true;
  TgStatus status = TgRunAgree(run, TgDescribeCases(list->count, list->cases, described));
  if (!status) status = Plan(run, &schedule);
  if (!status && schedule.is_dry && is_root) TgSchedulePrint(&schedule);
  if (!status && !schedule.is_dry) status = Execute(run, &schedule, *described);
  if (!status && !schedule.is_dry && is_shard && is_root) status = FinishShard(run, &schedule);
  status = TgRunAgree(run, status);
  if (status || schedule.is_dry || is_shard) {
    TgResultDestroy(*described);
    *described = NULL;
  }
  TgScheduleClear(&schedule);
  return status;
}

/* ---- Judging ---- */

static void WarnOfViolations(const TgRun *run, const TgCase *item)
{
  const TgResult *const errors = TgPart(item->numbers, "errors");
  for (size_t row = 0; row < TgRowCount(errors); row++)
    if (TgViolatesBound(errors, row))
      TgRunWarn(run,
                "BOUND VIOLATED inside the theorem's range at %s, order %.0f: err_u %.6g, err_omega %.6g, "
                "err_Q %.6g against bound_sharp %.6g and bound %.6g; err_p %.6g against bound_p %.6g. The "
                "theorem or this program is wrong: please report it, with run.json",
                TgCaseLabel(item->name, item->eps).text, TgCell(errors, "order", row),
                TgCell(errors, "err_u", row), TgCell(errors, "err_omega", row), TgCell(errors, "err_Q", row),
                TgCell(errors, "bound_sharp", row), TgCell(errors, "bound", row),
                TgCell(errors, "err_p", row), TgCell(errors, "bound_p", row));
}

/* Fails with the first case of that status, and warns of the others. */
static TgStatus ReportCases(const TgRun *run, const TgCaseList *list, const char *word, TgStatus status,
                            const char *what)
{
  const TgCase *first = NULL;
  int count = 0;
  for (const TgCase *item = list->cases; item < list->cases + list->count; item++) {
    if (!TgCaseIs(item, word)) continue;
    if (count++ == 0) first = item;
    else if (item->name)
      TgRunWarn(run, "%s: %s", TgCaseLabel(item->name, item->eps).text,
                TgCellText(item->numbers, "message", 0));
  }
  if (!first) return TG_OK;
  return TgFail(status, "%d of %d case%s %s; %s: %s", count, list->count, TgPlural(list->count), what,
                TgCaseLabel(first->name, first->eps).text, TgCellText(first->numbers, "message", 0));
}

TgStatus TgJudgeCases(const TgRun *run, const TgCaseList *list)
{
  for (int i = 0; i < list->count; i++) WarnOfViolations(run, &list->cases[i]);
  const TgStatus status = ReportCases(run, list, "failed", TG_FAILED, "failed");
  return status ? status
                : ReportCases(run, list, "inaccurate", TG_INACCURATE,
                              "fell short of the digits asked for (fe_error has what was reached)");
}

TgStatus TgConcludeCases(TgRun *run, const TgCaseList *list)
{
  if (access(TgPathJoin(run->out, "verdict.csv").text, F_OK)) return TgJudgeCases(run, list);
  TgStatus status = TgPrintSummary(run->out, run->record, stdout);
  const TgOutcome verdict = TgKeepOutcome(TgJudgeCases(run, list));
  if (!status) status = TgRunDraw(run, verdict.status);
  if (!status) TgRunSayWhere(run);
  if (status && verdict.status) TgRunWarn(run, "%s", TgLastError());
  return TgRecall(&verdict, status && !verdict.status ? TG_FAILED : TG_OK);
}

/* ---- A batch or a family ---- */

/* Those of the N-th entry go into profiles/N. */
static TgStatus ReportFits(const TgRun *run, const TgCaseList *list)
{
  TgStatus status = TG_OK;
  int entry = 0;
  for (const TgCase *item = list->cases; item < list->cases + list->count && !status; item++) {
    entry += item->is_first;
    if (!item->is_first || !TgStudyRequest(item->study).is_fitted) continue;
    const TgPath folder = TgPathJoin(run->out, TgPhraseOf("profiles/%d", entry).text);
    TgRunPrint(run, "%s, in %s:\n", item->name, folder.text);
    status = TgPrintFits(TgStudyAt(item->study, 0), stdout);
    if (!status) status = TgWriteFits(item->study, folder.text);
  }
  return status;
}

TgStatus TgRunNamedCases(TgRun *run, TgCaseList *list, const char *varied)
{
  TgResult *described = NULL, *tables = NULL;
  for (const TgCase *item = list->cases; item < list->cases + list->count; item++)
    if (item->is_first) TgRunWarnOfStudy(run, item->study, item->name);
  run->is_of_many = true;
  TgStatus status = TgRunCases(run, list, &described);
  if (described && run->ranks.rank == 0) {
    status = TgGatherTables(list->count, list->cases, true, varied, &tables);
    if (!status) status = TgRunWrite(run, tables);
    if (!status) status = ReportFits(run, list);
    if (!status) status = TgConcludeCases(run, list);
  }
  TgResultDestroy(described);
  TgResultDestroy(tables);
  return status;
}
