#include "app/cli/batch_messages.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <unistd.h>

#include "validate/solve/solution.h"

static const char *Plural(int count)
{
  return count == 1 ? "" : "s";
}

void TgPrintSchedule(const TgRun *run, const TgBatch *batch, const TgSchedule *schedule)
{
  double largest = 0, unknowns = 0;
  TgRunPrint(run, "%-7s %6s %8s %12s %10s  %-8s %s\n", "method", "across", "along", "unknowns", "memory_MB",
             "state", "case");
  for (int i = 0; i < schedule->task_count; i++) {
    const TgTask *task = &schedule->tasks[i];
    const TgForecast f = task->forecast;
    TgRunPrint(run, "%-7s %6d %8d %12" PRId64 " %10.0f  %-8s %s\n", TgMethodName(f.method), f.across, f.along,
               f.unknowns, ceil(f.bytes / 1e6), task->stored ? "stored" : "to_solve",
               TgCaseDescribe(&batch->cases[task->index]).text);
    largest = fmax(largest, f.bytes);
    if (!task->stored) unknowns += (double)f.unknowns;
  }
  TgRunPrint(run,
             "%d case%s, %d to solve, with %.3g unknowns in all. The largest needs about %.3g GB of memory,\n"
             "summed over its ranks. Sizes are estimates unless -across is given for smooth walls.\n",
             schedule->task_count, Plural(schedule->task_count), schedule->missing_count, unknowns,
             largest / 1e9);
}

static void SayInterrupted(int number)
{
  static const char message[] =
      "thingap: interrupted; finished cases are kept, and the same command resumes\n";
  const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
  (void)written;
  raise(number);
}

/* The handler runs once, and its signal then takes its usual course. One that is ignored stays so. */
static void CatchOnce(int number)
{
  struct sigaction before, action = {.sa_handler = SayInterrupted, .sa_flags = (int)SA_RESETHAND};
  sigemptyset(&action.sa_mask);
  if (!sigaction(number, NULL, &before) && before.sa_handler == SIG_DFL) sigaction(number, &action, NULL);
}

void TgSayWhatIsReplaced(const TgBatch *batch)
{
  enum { MOST_NAMED = 3 };
  const TgEarlierRun *earlier = &batch->store.earlier;
  json_t *left = TgEarlierRunLeftOver(earlier, batch->count, batch->cases);
  const int count = (int)json_object_size(left);
  if (count > 0) {
    fprintf(stderr, "replacing an earlier run's tables, which hold %d other case%s (", count, Plural(count));
    void *label = json_object_iter(left);
    for (int i = 0; label && i < MOST_NAMED; i++, label = json_object_iter_next(left, label))
      fprintf(stderr, "%s%s", i ? "; " : "", json_string_value(json_object_iter_value(label)));
    fprintf(stderr,
            "%s).\nTheir results stay in %s: run them again into this folder, and the tables come back "
            "without a solve.\n",
            label ? "; ..." : "", batch->store.folder.text);
    const char *line = json_string_value(json_object_get(earlier->record, "command_line"));
    /* Without `cases`, run.json is that of a later command, which left the tables alone. */
    if (line && json_object_get(earlier->record, "cases")) fprintf(stderr, "That run was: %s\n", line);
  }
  json_decref(left);
}

void TgShowReview(const TgCase *item)
{
  fprintf(stderr, "checking release 1's result for %s\n", TgCaseDescribe(item).text);
}

static void SayWhoSolved(const TgRun *run, const TgBatch *batch, const TgSchedule *schedule)
{
  int oldest = 0, others = 0;
  for (int i = schedule->missing_count; i < schedule->task_count; i++) {
    const int index = schedule->tasks[i].index;
    const TgOutcome *outcome = &schedule->outcomes[index];
    if (TgIsRelease1(outcome)) oldest++;
    else others += !TgIsThisBuild(outcome);
    if (outcome->state == TG_CASE_DONE && *outcome->message)
      TgRunWarn(run, "%s: %s", TgCaseDescribe(&batch->cases[index]).text, outcome->message);
  }
  if (oldest)
    fprintf(stderr, "release 1 solved %d of them, so their new columns are empty; -fresh fills them\n",
            oldest);
  if (others)
    fprintf(stderr, "another build of thingap solved %d of them; -fresh solves them again\n", others);
}

void TgAnnounceSchedule(const TgRun *run, const TgBatch *batch, const TgSchedule *schedule)
{
  CatchOnce(SIGINT);
  CatchOnce(SIGTERM);
  const int stored = schedule->task_count - schedule->missing_count,
            idle = run->ranks - schedule->group_count * schedule->group_size;
  if (stored > 0)
    fprintf(stderr, "%d of %d case%s resumed from %s\n", stored, schedule->task_count,
            Plural(schedule->task_count), batch->store.folder.text);
  SayWhoSolved(run, batch, schedule);
  if (schedule->missing_count == 0) return;
  fprintf(stderr, "solving %d case%s in %d group%s of %d rank%s\n", schedule->missing_count,
          Plural(schedule->missing_count), schedule->group_count, Plural(schedule->group_count),
          schedule->group_size, Plural(schedule->group_size));
  if (idle > 0)
    TgRunWarn(run, "groups of %d leave %d of %d ranks idle", schedule->group_size, idle, run->ranks);
}

void TgShowProgress(const TgBatch *batch, const TgSchedule *schedule, int ticket, double seconds_left)
{
  if (ticket == 0 && schedule->sharing != TG_SHARING_LOCKS)
    fprintf(stderr,
            "thingap: warning: %s, so the cases are dealt out beforehand and some ranks may end early%s\n",
            schedule->sharing == TG_SHARING_FILES
                ? "the output folder's file system has no locks that hold on all nodes"
                : "some ranks do not see the output folder",
            schedule->sharing == TG_SHARING_FILES
                ? ". Nothing keeps another run out of this folder"
                : ". Their cases are stored only at the end; a folder that all share is safer");
  char left[64] = "";
  if (seconds_left >= 7200) snprintf(left, sizeof left, "; about %.0f h left", seconds_left / 3600);
  else if (seconds_left >= 120) snprintf(left, sizeof left, "; about %.0f min left", seconds_left / 60);
  else if (seconds_left >= 0) snprintf(left, sizeof left, "; about %.0f s left", ceil(seconds_left));
  fprintf(stderr, "[%d/%d] %s%s\n", ticket + 1, schedule->missing_count,
          TgCaseDescribe(&batch->cases[schedule->tasks[ticket].index]).text, left);
}

void TgWarnOfViolations(const TgRun *run, TgResults results)
{
  for (int i = 0; i < results.count; i++)
    for (int j = 0; j < results.outcomes[i].row_count; j++) {
      const TgCaseRow *row = &results.outcomes[i].rows[j];
      if (!TgRowViolatesBound(row)) continue;
      TgRunWarn(
          run,
          "BOUND VIOLATED inside the theorem's range at %s, order %d: err_u %.6g, err_omega %.6g, err_Q %.6g "
          "against bound_sharp %.6g and bound %.6g; err_p %.6g against bound_p %.6g. The theorem or this "
          "program is wrong: please report it, with run.json",
          TgCaseDescribe(&results.cases[i]).text, row->errors.order, row->errors.u, row->errors.omega,
          row->errors.Q, row->bounds.bound_sharp, row->bounds.bound, row->errors.p, row->bounds.bound_p);
    }
}

TgStatus TgReportCases(const TgRun *run, TgResults results, TgCaseState state)
{
  int first = -1, count = 0;
  for (int i = 0; i < results.count; i++) {
    if (results.outcomes[i].state != state) continue;
    if (count++ == 0) first = i;
    else if (results.cases[i].name)
      TgRunWarn(run, "%s: %s", TgCaseDescribe(&results.cases[i]).text, results.outcomes[i].message);
  }
  if (count == 0) return TG_OK;
  const bool failed = state == TG_CASE_FAILED;
  return TgFail(failed ? TG_FAILED : TG_INACCURATE, "%d of %d case%s %s; %s: %s", count, results.count,
                Plural(results.count),
                failed ? "failed" : "fell short of the digits asked for (fe_error has what was reached)",
                TgCaseDescribe(&results.cases[first]).text, results.outcomes[first].message);
}
