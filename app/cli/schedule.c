/* What a run has to do of its cases: those of its shard that are not stored, costliest first. Groups of ranks
 * take them in turn, solve them, and store each at once. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/batch/queue.h"
#include "app/batch/store.h"
#include "app/cli/run.h"
#include "app/cli/terminal.h"
#include "study/paper/rows.h"
#include "text/number.h"

enum { MOST_NAMED = 3 };

typedef struct {
  int index;                   /* of the case */
  int first_alike;             /* the index of the first case with the same channel */
  bool is_stored, is_to_adopt; /* as TgStoreLoad says */
  /* Its forecast; zero if all are stored, unless for a dry run. */
  char method[16];
  int across, along;
  double unknowns, one_rank_MB, further_rank_MB;
  double cost_left; /* of this and the later ones that are missing */
} Task;

/* What the groups' first ranks can all do in rank 0's output folder. With less than locks, the cases are
 * dealt out beforehand. Rank 0 stores, at the end, the cases of those that do not see it. */
typedef enum { SHARES_NOTHING, SHARES_FILES, SHARES_LOCKS } Sharing;

typedef struct {
  TgRun *run;
  TgStore store; /* rank 0 alone reads it */
  int shard, shard_count;
  bool is_dry; /* forecast stored cases too, and refuse none for its size */
  int task_count, missing_count;
  Task *tasks; /* the shard's cases; the missing ones come first */
  /* All groups have this size, so that no result depends on the group that happens to take the case. */
  int group_size, group_count;
  TgRanks group; /* this rank's */
  /* The rest serves the group's first rank alone. */
  bool leads, sees_store;
  TgQueue queue;
  double start, cost_done;
} Schedule;

static TgCase *CaseOf(const Schedule *schedule, const Task *task)
{
  return &schedule->run->list.cases[task->index];
}

/* In unknowns. Whatever its mesh, a case also needs its series, and setting up. */
static double CostOf(const Task *task)
{
  return 5000 + task->unknowns;
}

static void Broadcast(TgRanks ranks, void *bytes, int size)
{
  if (ranks.count > 1) MPI_Bcast(bytes, size, MPI_BYTE, 0, ranks.comm);
}

/* ---- The plan, which writes nothing ---- */

static TgStatus ParseShard(const char *text, Schedule *schedule)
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

/* Dealt in turn, with the first seat moving on each round, so that no shard gets every sweep's costliest eps.
 * Neither the machine nor the store enters, so all shards agree. */
static int ShardOf(int index, int shard_count)
{
  return shard_count > 1 ? (index + index / shard_count) % shard_count : 0;
}

static int FirstAlike(const TgCase *item, int index, json_t *firsts)
{
  const TgKey key = TgStudyChannelKey(item->study, false);
  if (!json_object_get(firsts, key.text)) json_object_set_new(firsts, key.text, json_integer(index));
  return (int)json_integer_value(json_object_get(firsts, key.text));
}

static TgStatus ListTasks(Schedule *schedule)
{
  const TgCaseList *const list = &schedule->run->list;
  schedule->tasks = calloc((size_t)list->count, sizeof *schedule->tasks);
  if (!schedule->tasks) return TgOutOfMemory();
  json_t *const firsts = json_object();
  for (int i = 0; i < list->count; i++) {
    if (ShardOf(i, schedule->shard_count) != schedule->shard) continue;
    Task *const task = &schedule->tasks[schedule->task_count++];
    task->index = i;
    if (schedule->run->ranks.rank > 0) continue;
    task->first_alike = FirstAlike(&list->cases[i], i, firsts);
    task->is_to_adopt =
        !TgOptionGiven(schedule->run->options, "fresh") && TgStoreLoad(&schedule->store, &list->cases[i]);
    task->is_stored = list->cases[i].numbers != NULL;
    (void)TgProgressReport("%d of %d cases are looked up in the store", i + 1, list->count);
  }
  json_decref(firsts);
  return TG_OK;
}

/* Each byte is either the same on all ranks, or zero on those that did not fill it in. */
static void ShareTasks(Schedule *schedule)
{
  TgRanksCombine(schedule->run->ranks, schedule->tasks, schedule->task_count * (int)sizeof *schedule->tasks,
                 MPI_BYTE, MPI_BOR);
  schedule->missing_count = 0;
  for (int i = 0; i < schedule->task_count; i++) schedule->missing_count += !schedule->tasks[i].is_stored;
}

/* What is no fault of the input fails again in the solve, and then stops no other case. */
static TgStatus Forecast(const Schedule *schedule, int solve_ranks, Task *task)
{
  const TgCase *const item = CaseOf(schedule, task);
  TgResult *forecast = NULL;
  TgStatus status = TgStudyForecast(TgCaseStudy(item), solve_ranks, &forecast);
  if (forecast) {
    (void)snprintf(task->method, sizeof task->method, "%s", TgCellText(forecast, "method", 0));
    task->across = (int)TgCell(forecast, "across", 0);
    task->along = (int)TgCell(forecast, "along", 0);
    task->unknowns = TgCell(forecast, "unknowns", 0);
    task->one_rank_MB = TgCell(forecast, "one_rank_MB", 0);
    task->further_rank_MB = TgCell(forecast, "further_rank_MB", 0);
    if (TgCell(forecast, "fits", 0) == 0 && !schedule->is_dry && !task->is_stored)
      status = TgFail(TG_BAD_INPUT, "%s", TgCellText(TgPart(forecast, "notes"), "note", 0));
  }
  TgResultDestroy(forecast);
  if (status != TG_BAD_INPUT) return TG_OK;
  return item->name ? TgBlame(status, TgCaseLabel(item->name, item->eps).text) : status;
}

/* Each rank takes a block of neighbours, which tend to share a series. */
static TgStatus ForecastAll(Schedule *schedule, int solve_ranks)
{
  const TgRanks ranks = schedule->run->ranks;
  TgStatus status = TG_OK;
  for (int i = 0; i < schedule->task_count && !status; i++) {
    if ((int64_t)i * ranks.count / schedule->task_count != ranks.rank) continue;
    status = TgProgressReport("%d of %d cases are planned", i * ranks.count, schedule->task_count);
    if (!status) status = Forecast(schedule, solve_ranks, &schedule->tasks[i]);
  }
  ShareTasks(schedule);
  return TgRanksAgree(ranks, status);
}

/* Summed over its ranks. */
static double Megabytes(const Task *task, int ranks)
{
  return task->one_rank_MB + (ranks - 1) * task->further_rank_MB;
}

static double MostMegabytes(const Schedule *schedule, int ranks)
{
  double most = 0;
  for (int i = 0; i < schedule->task_count; i++) most = fmax(most, Megabytes(&schedule->tasks[i], ranks));
  return most;
}

/* One rank a solve wastes least. Groups grow where ranks would have no case, or the costliest case would not
 * fit. Stored cases count too, so that a resumed run makes the same choice. */
static int ChooseGroupSize(const Schedule *schedule)
{
  const TgRanks ranks = schedule->run->ranks;
  const double memory = TgRanksMemory(ranks) / 1e6;
  int least = 1;
  while (least < ranks.count && MostMegabytes(schedule, least) > least * memory) least++;
  const int groups =
      ranks.count / least < schedule->run->list.count ? ranks.count / least : schedule->run->list.count;
  return groups > 0 ? ranks.count / groups : 1;
}

static int CompareTasks(const void *first, const void *second)
{
  const Task *const a = first, *const b = second;
  if (a->is_stored != b->is_stored) return a->is_stored - b->is_stored;
  if (a->unknowns != b->unknowns) return a->unknowns > b->unknowns ? -1 : 1;
  /* Neighbours then share a series. */
  return a->first_alike != b->first_alike ? a->first_alike - b->first_alike : a->index - b->index;
}

/* Loads the stored cases, and refuses one that a solve would refuse. */
static TgStatus Plan(Schedule *schedule)
{
  TgRun *const run = schedule->run;
  const char *const shard = TgOptionText(run->options, "shard");
  const bool is_root = run->ranks.rank == 0;
  int asked = 0;
  TgStatus status = shard ? TgOptionBlame(ParseShard(shard, schedule), "shard") : TG_OK;
  if (!status) status = TgReadOption(run->options, "ranks_per_solve", &asked);
  if (!status && !schedule->is_dry)
    status = TgRunAgree(run, is_root ? TgOptionBlame(TgFolderCheck(run->out), "out") : TG_OK);
  if (!status) status = TgRunStartSolver(run, AnyUsesElements(&run->list));
  if (status) return status;
  if (asked > run->ranks.count) asked = run->ranks.count;
  schedule->store = TgStoreLocate(run->out, json_object_get(run->record, "solver_options"));
  status = is_root ? TgStoreRead(&schedule->store, run->out) : TG_OK;
  status = TgRunAgree(run, status ? status : ListTasks(schedule));
  if (!status) ShareTasks(schedule);
  if (!status && (schedule->missing_count > 0 || schedule->is_dry))
    status = ForecastAll(schedule, asked ? asked : run->ranks.count);
  if (status || !schedule->tasks) return status;
  schedule->group_size = asked ? asked : ChooseGroupSize(schedule);
  schedule->group_count = run->ranks.count / schedule->group_size;
  qsort(schedule->tasks, (size_t)schedule->task_count, sizeof *schedule->tasks, CompareTasks);
  double left = 0;
  for (int i = schedule->missing_count - 1; i >= 0; i--)
    schedule->tasks[i].cost_left = left += CostOf(&schedule->tasks[i]);
  return TG_OK;
}

static void PrintTasks(const Schedule *schedule)
{
  double unknowns = 0;
  TgSay("%-7s %6s %8s %12s %10s  %-8s %s\n", "method", "across", "along", "unknowns", "memory_MB", "state",
        "case");
  for (const Task *task = schedule->tasks; task < schedule->tasks + schedule->task_count; task++) {
    const TgCase *const item = CaseOf(schedule, task);
    TgSay("%-7s %6d %8d %12.0f %10.0f  %-8s %s\n", *task->method ? task->method : "-", task->across,
          task->along, task->unknowns, ceil(Megabytes(task, schedule->group_size)),
          task->is_stored ? "stored" : "to_solve", TgCaseLabel(item->name, item->eps).text);
    if (!task->is_stored) unknowns += task->unknowns;
  }
  TgSay("%d case%s, %d to solve, with %.3g unknowns in all. The largest needs about %.3g GB of memory,\n"
        "summed over its ranks. Sizes are estimates unless -across is given for smooth walls.\n",
        schedule->task_count, TgPlural(schedule->task_count), schedule->missing_count, unknowns,
        MostMegabytes(schedule, schedule->group_size) / 1e3);
}

/* ---- Before the first solve, on rank 0 ---- */

static void SayWhatIsReplaced(const TgStore *store, const TgResult *described)
{
  json_t *const left = TgStoreLeftOver(store, described);
  const int count = (int)json_object_size(left);
  char named[MOST_NAMED * sizeof(TgPhrase)] = "";
  void *label = json_object_iter(left);
  for (int i = 0; label && i < MOST_NAMED; i++, label = json_object_iter_next(left, label))
    (void)snprintf(named + strlen(named), sizeof named - strlen(named), "%s%s", i ? "; " : "",
                   json_string_value(json_object_iter_value(label)));
  if (count > 0)
    TgInform(
        "replacing an earlier run's tables, which hold %d other case%s (%s%s).\nTheir results stay in %s: "
        "run them again into this folder, and the tables come back without a solve.",
        count, TgPlural(count), named, label ? "; ..." : "", store->folder.text);
  const char *const line = json_string_value(json_object_get(store->record, "command_line"));
  /* Without `cases`, run.json is that of a later command, which left the tables alone. */
  if (count > 0 && line && json_object_get(store->record, "cases")) TgInform("That run was: %s", line);
  json_decref(left);
}

static void SayInterrupted(int number)
{
  static const char message[] =
      "thingap: interrupted; finished cases are kept, and the same command resumes\n";
  const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
  (void)written;
  (void)raise(number);
}

/* The handler runs once, and its signal then takes its usual course. One that is ignored stays so. */
static void CatchOnce(int number)
{
  struct sigaction before, action = {.sa_handler = SayInterrupted, .sa_flags = (int)SA_RESETHAND};
  sigemptyset(&action.sa_mask);
  if (!sigaction(number, NULL, &before) && before.sa_handler == SIG_DFL) sigaction(number, &action, NULL);
}

static TgStatus Resume(const Schedule *schedule)
{
  const int stored = schedule->task_count - schedule->missing_count;
  int incomplete = 0, others = 0;
  if (stored > 0)
    TgInform("%d of %d case%s resumed from %s", stored, schedule->task_count, TgPlural(schedule->task_count),
             schedule->store.folder.text);
  for (const Task *task = schedule->tasks + schedule->missing_count;
       task < schedule->tasks + schedule->task_count; task++) {
    TgCase *const item = CaseOf(schedule, task);
    const TgStatus status = task->is_to_adopt ? TgStoreAdopt(&schedule->store, item) : TG_OK;
    if (status) return status;
    (void)TgProgressReport("%d of %d stored cases are taken up",
                           (int)(task - schedule->tasks) - schedule->missing_count, stored);
    const char *const message = TgCellText(item->numbers, "message", 0);
    if (!TgPart(item->numbers, "models")) incomplete++;
    else others += strcmp(TgCellText(item->numbers, "build", 0), TgBuildName()) != 0;
    if (TgCaseIs(item, "done") && *message)
      TgCaution("%s: %s", TgCaseLabel(item->name, item->eps).text, message);
  }
  if (incomplete) TgInform("%d of them were stored without the newer columns; -fresh fills them", incomplete);
  if (others) TgInform("another build of thingap solved %d of them; -fresh solves them again", others);
  return TG_OK;
}

static void Announce(const Schedule *schedule, Sharing sharing)
{
  const int idle = schedule->run->ranks.count - schedule->group_count * schedule->group_size;
  TgInform("solving %d case%s in %d group%s of %d rank%s", schedule->missing_count,
           TgPlural(schedule->missing_count), schedule->group_count, TgPlural(schedule->group_count),
           schedule->group_size, TgPlural(schedule->group_size));
  if (idle > 0)
    TgCaution("groups of %d leave %d of %d ranks idle", schedule->group_size, idle,
              schedule->run->ranks.count);
  if (sharing != SHARES_LOCKS)
    TgCaution("%s, so the cases are dealt out beforehand and some ranks may end early. %s",
              sharing == SHARES_FILES ? "the output folder's file system has no locks that hold on all nodes"
                                      : "some ranks do not see the output folder",
              sharing == SHARES_FILES
                  ? "Nothing keeps another run out of this folder"
                  : "Their cases are stored only at the end; a folder that all share is safer");
}

/* ---- A group's work ---- */

/* At this group's pace so far. The other groups are taken to be halfway through a case like this one. */
static TgPhrase TimeLeft(const Schedule *schedule, int ticket)
{
  if (schedule->cost_done == 0) return (TgPhrase){""};
  const double this_case = CostOf(&schedule->tasks[ticket]);
  const double left = this_case * (schedule->group_count - 1) / 2 + schedule->tasks[ticket].cost_left;
  const double seconds = fmax(left / schedule->group_count, this_case) *
                         (TgClockSeconds() - schedule->start) / schedule->cost_done;
  return seconds >= 7200  ? TgPhraseOf("; about %.0f h left", seconds / 3600)
         : seconds >= 120 ? TgPhraseOf("; about %.0f min left", seconds / 60)
                          : TgPhraseOf("; about %.0f s left", ceil(seconds));
}

/* A case that has its key is stored already. */
static TgStatus Save(const Schedule *schedule, TgCase *item)
{
  if (!item->numbers) return TgOutOfMemory();
  if (TgCaseIs(item, "failed") || TgHasColumn(item->numbers, "key")) return TG_OK;
  return TgStoreSave(&schedule->store, item, item->numbers);
}

static TgStatus Solve(Schedule *schedule, int ticket)
{
  TgCase *const item = CaseOf(schedule, &schedule->tasks[ticket]);
  if (schedule->leads)
    TgNameCase(TgPhraseOf("[%d/%d] %s%s", ticket + 1, schedule->missing_count,
                          TgCaseLabel(item->name, item->eps).text, TimeLeft(schedule, ticket).text)
                   .text,
               TgOptionGiven(schedule->run->options, "verbose"));
  TgResult *const numbers = TgCaseSolve(schedule->group.comm, item);
  TgNameCase("", false);
  schedule->cost_done += CostOf(&schedule->tasks[ticket]);
  if (schedule->leads) item->numbers = numbers;
  else TgResultDestroy(numbers);
  return schedule->leads && schedule->sees_store ? Save(schedule, item) : TG_OK;
}

/* A failure empties the queue, so that the other groups stop after the case in hand. */
static TgStatus Work(Schedule *schedule)
{
  const int end = schedule->missing_count;
  TgStatus status = TG_OK;
  schedule->start = TgClockSeconds();
  for (;;) {
    int ticket = end;
    if (schedule->leads && !status) status = TgQueueTake(&schedule->queue, &ticket);
    if (status) ticket = end;
    Broadcast(schedule->group, &ticket, sizeof ticket);
    if (ticket == end) break;
    status = Solve(schedule, ticket);
  }
  if (status) TgQueueDrain(&schedule->queue);
  return status;
}

/* ---- Several groups ---- */

/* MPI_Barrier would spin, and take processor time from ranks that still solve. */
static void SleepUntilAllArrive(MPI_Comm comm)
{
  MPI_Request request;
  MPI_Ibarrier(comm, &request);
  for (int arrived; MPI_Test(&request, &arrived, MPI_STATUS_IGNORE), !arrived;)
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

/* Two messages for each: its index, and its text. An empty text says that memory ran out. */
static void SendCases(const Schedule *schedule)
{
  const TgRun *const run = schedule->run;
  for (int i = 0; i < run->list.count; i++) {
    if (!run->list.cases[i].numbers) continue;
    char *const text = TgEncodeCase(run->list.cases[i].numbers);
    MPI_Send(&i, 1, MPI_INT, 0, 0, run->ranks.comm);
    MPI_Send(text, text ? (int)strlen(text) : 0, MPI_CHAR, 0, 1, run->ranks.comm);
    free(text);
  }
  MPI_Send(&run->list.count, 1, MPI_INT, 0, 0, run->ranks.comm);
}

/* Those of each rank end with the index after the last. */
static TgStatus ReceiveCases(const Schedule *schedule)
{
  static char text[TG_MOST_CASE_BYTES];
  const TgRun *const run = schedule->run;
  TgStatus status = TG_OK;
  for (int rank = 1, index = 0, size = 0; rank < run->ranks.count; rank += index == run->list.count) {
    MPI_Status received;
    MPI_Recv(&index, 1, MPI_INT, rank, 0, run->ranks.comm, MPI_STATUS_IGNORE);
    if (index == run->list.count) continue;
    MPI_Recv(text, sizeof text, MPI_CHAR, rank, 1, run->ranks.comm, &received);
    MPI_Get_count(&received, MPI_CHAR, &size);
    run->list.cases[index].numbers = TgDecodeCase(text, (size_t)size);
    if (!status) status = Save(schedule, &run->list.cases[index]);
  }
  return status;
}

static TgStatus WorkInGroups(int seat, Schedule *schedule)
{
  const TgRanks ranks = schedule->run->ranks;
  const bool is_seated = seat < schedule->group_count;
  MPI_Comm_split(ranks.comm, is_seated ? seat : MPI_UNDEFINED, ranks.rank, &schedule->group.comm);
  const TgStatus status = is_seated ? Work(schedule) : TG_OK;
  if (is_seated) MPI_Comm_free(&schedule->group.comm);
  (void)TgProgressReport("waiting for the other ranks");
  SleepUntilAllArrive(ranks.comm);
  if (ranks.rank > 0) SendCases(schedule);
  const TgStatus collected = ranks.rank == 0 ? ReceiveCases(schedule) : TG_OK;
  return TgRanksAgree(ranks, status ? status : collected);
}

/* Under Lustre's localflock or NFS's nolock a lock succeeds, but holds on its own node only. So while rank 0
 * holds the queue's lock, every other group must fail to get it. */
static bool LocksHoldEverywhere(TgRanks ranks, const Schedule *schedule)
{
  int holds = ranks.rank > 0 || TgQueueTryLock(&schedule->queue);
  Broadcast(ranks, &holds, sizeof holds);
  if (ranks.rank > 0 && schedule->leads && TgQueueTryLock(&schedule->queue)) holds = false;
  TgRanksCombine(ranks, &holds, 1, MPI_INT, MPI_MIN);
  if (schedule->leads) TgQueueUnlock(&schedule->queue);
  return holds;
}

/* No other rank looks for the folder before rank 0 has made it, since NFS would remember the miss. Each group
 * then shows that it finds the queue, so that none can take a folder that it does not see for an empty queue.
 */
static TgStatus OpenQueue(Schedule *schedule, TgPath *file)
{
  const TgRanks ranks = schedule->run->ranks;
  const bool are_several = schedule->group_count > 1;
  TgStatus status = ranks.rank == 0 ? TgFolderCreate(schedule->store.folder.text) : TG_OK;
  if (!status && ranks.rank == 0 && are_several)
    status = TgQueueCreateFile(schedule->store.folder.text, file);
  status = TgRanksAgree(ranks, status);
  if (status) return status;
  Broadcast(ranks, file, sizeof *file);
  int sharing = SHARES_LOCKS;
  if (are_several && schedule->leads && !TgQueueOpen(&schedule->queue, file->text))
    sharing = access(file->text, F_OK) ? SHARES_NOTHING : SHARES_FILES;
  schedule->sees_store = sharing != SHARES_NOTHING;
  TgRanksCombine(ranks, &sharing, 1, MPI_INT, MPI_MIN);
  if (are_several && sharing == SHARES_LOCKS && !LocksHoldEverywhere(ranks, schedule)) sharing = SHARES_FILES;
  if (sharing != SHARES_LOCKS) TgQueueClose(&schedule->queue);
  if (ranks.rank == 0) Announce(schedule, (Sharing)sharing);
  return TG_OK;
}

/* A case that fails says so in its numbers; this fails only if a result cannot be kept. */
static TgStatus SolveMissing(Schedule *schedule)
{
  const TgRanks ranks = schedule->run->ranks;
  const int size = schedule->group_size, seat = ranks.rank / size;
  schedule->group = (TgRanks){ranks.comm, ranks.rank % size, size};
  schedule->leads = ranks.rank % size == 0 && seat < schedule->group_count;
  schedule->queue = TgQueueDeal(schedule->missing_count, seat, schedule->group_count);
  TgPath file = {""};
  TgStatus status = OpenQueue(schedule, &file);
  if (status) return status;
  status = ranks.count > 1 ? WorkInGroups(seat, schedule) : Work(schedule);
  TgQueueClose(&schedule->queue);
  if (ranks.rank == 0 && *file.text) unlink(file.text);
  return status;
}

/* ---- Judging ---- */

static void WarnOfViolations(const TgCase *item)
{
  const TgResult *const errors = TgPart(item->numbers, "errors");
  for (size_t row = 0; row < TgRowCount(errors); row++)
    if (TgViolatesBound(errors, row))
      TgCaution("BOUND VIOLATED inside the theorem's range at %s, order %.0f: err_u %.6g, err_omega %.6g, "
                "err_Q %.6g against bound_sharp %.6g and bound %.6g; err_p %.6g against bound_p %.6g. The "
                "theorem or this program is wrong: please report it, with run.json",
                TgCaseLabel(item->name, item->eps).text, TgCell(errors, "order", row),
                TgCell(errors, "err_u", row), TgCell(errors, "err_omega", row), TgCell(errors, "err_Q", row),
                TgCell(errors, "bound_sharp", row), TgCell(errors, "bound", row),
                TgCell(errors, "err_p", row), TgCell(errors, "bound_p", row));
}

/* Fails with the first case of that status, and warns of the others. */
static TgStatus ReportCases(const TgCaseList *list, const char *word, TgStatus status, const char *what)
{
  const TgCase *first = NULL;
  int count = 0;
  for (const TgCase *item = list->cases; item < list->cases + list->count; item++) {
    if (!TgCaseIs(item, word)) continue;
    if (count++ == 0) first = item;
    else if (item->name)
      TgCaution("%s: %s", TgCaseLabel(item->name, item->eps).text, TgCellText(item->numbers, "message", 0));
  }
  if (!first) return TG_OK;
  return TgFail(status, "%d of %d case%s %s; %s: %s", count, list->count, TgPlural(list->count), what,
                TgCaseLabel(first->name, first->eps).text, TgCellText(first->numbers, "message", 0));
}

TgStatus TgJudgeCases(const TgCaseList *list)
{
  for (int i = 0; i < list->count; i++) WarnOfViolations(&list->cases[i]);
  const TgStatus status = ReportCases(list, "failed", TG_FAILED, "failed");
  return status ? status
                : ReportCases(list, "inaccurate", TG_INACCURATE,
                              "fell short of the digits asked for (fe_error has what was reached)");
}

TgStatus TgRunRequireCases(TgRun *run)
{
  for (int i = 0; i < run->list.count; i++)
    if (TgCaseIs(&run->list.cases[i], "failed"))
      return TgRunWrite(run) ? TG_FAILED : TgJudgeCases(&run->list);
  return TG_OK;
}

/* ---- The whole ---- */

static TgStatus Execute(Schedule *schedule)
{
  TgRun *const run = schedule->run;
  TgStatus status = TgRunOpen(run);
  if (status) return status;
  json_object_set_new(json_object_get(run->record, "options"), "ranks_per_solve",
                      json_integer(schedule->group_size));
  json_object_set_new(run->record, "cases",
                      json_pack("{si si si}", "total", schedule->task_count, "solved",
                                schedule->missing_count, "resumed",
                                schedule->task_count - schedule->missing_count));
  if (run->ranks.rank == 0) {
    if (!TgOptionGiven(run->options, "shard")) SayWhatIsReplaced(&schedule->store, run->list.described);
    CatchOnce(SIGINT);
    CatchOnce(SIGTERM);
    status = Resume(schedule);
  }
  status = TgRunAgree(run, status);
  if (!status && schedule->missing_count > 0) status = SolveMissing(schedule);
  return status ? TgFail(status, "%s; finished cases are kept, and the same command resumes", TgLastError())
                : TG_OK;
}

/* A shard writes no table, so it leaves alone a run.json that describes some. */
static TgStatus FinishShard(const TgRun *run, const Schedule *schedule)
{
  const TgOutcome verdict = TgKeepOutcome(TgJudgeCases(&run->list));
  const char *const before =
      json_string_value(json_object_get(json_object_get(schedule->store.record, "options"), "shard"));
  json_object_set(run->record, "outputs", run->outputs.ledger);
  TgSay("Shard %d/%d had %d of the %d cases. Run the command without -shard to write the tables.\n",
        schedule->shard, schedule->shard_count, schedule->task_count, run->list.count);
  return TgRecall(&verdict,
                  schedule->store.record && !before ? TG_OK : TgRunRecord(run, run->out, verdict.status));
}

TgStatus TgRunCases(TgRun *run, bool *has_tables)
{
  const bool is_shard = TgOptionGiven(run->options, "shard");
  Schedule schedule = {run, .shard_count = 1, .is_dry = TgOptionGiven(run->options, "dry_run")};
  TgStatus status = Plan(&schedule);
  if (!status && schedule.is_dry) PrintTasks(&schedule);
  if (!status && !schedule.is_dry) status = Execute(&schedule);
  if (!status && !schedule.is_dry && is_shard && run->ranks.rank == 0) status = FinishShard(run, &schedule);
  status = TgRunAgree(run, status);
  *has_tables = !status && !schedule.is_dry && !is_shard;
  TgStoreClear(&schedule.store);
  free(schedule.tasks);
  return status;
}
