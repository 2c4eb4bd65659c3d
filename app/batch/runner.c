/* Carries out a schedule. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "app/batch/heartbeat.h"
#include "app/batch/queue.h"
#include "app/batch/schedule.h"
#include "base/parallel/parallel.h"
#include "base/progress.h"
#include "base/status.h"

/* What a case costs whatever its mesh, counted in unknowns: its series, and setting up. */
static const double fixed_cost = 5000;

/* What the groups' first ranks can all do in rank 0's output folder. With less than locks, the cases are
 * dealt out beforehand. Rank 0 stores, at the end, the cases of those that do not see it. */
typedef enum { SHARES_NOTHING, SHARES_FILES, SHARES_LOCKS } Sharing;

typedef struct {
  TgSchedule *schedule;
  TgRanks ranks;
  /* The rest serves the group's first rank alone. */
  bool leads, sees_store;
  TgQueue queue;
  double start, cost_done;
} Group;

static void Broadcast(TgRanks ranks, void *bytes, int size)
{
  if (ranks.count > 1) MPI_Bcast(bytes, size, MPI_BYTE, 0, ranks.comm);
}

/* ---- Before the first solve, on rank 0 ---- */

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

static TgStatus Resume(const TgSchedule *schedule)
{
  const int stored = schedule->task_count - schedule->missing_count;
  int incomplete = 0, others = 0;
  if (stored > 0)
    fprintf(stderr, "%d of %d case%s resumed from %s\n", stored, schedule->task_count,
            TgPlural(schedule->task_count), schedule->store.folder.text);
  for (const TgTask *task = schedule->tasks + schedule->missing_count;
       task < schedule->tasks + schedule->task_count; task++) {
    TgCase *const item = &schedule->list->cases[task->index];
    const TgStatus status = task->is_to_adopt ? TgStoreAdopt(&schedule->store, item) : TG_OK;
    if (status) return status;
    const char *const message = TgCellText(item->numbers, "message", 0);
    if (!TgPart(item->numbers, "models")) incomplete++;
    else others += strcmp(TgCellText(item->numbers, "build", 0), TgBuildName()) != 0;
    if (TgCaseIs(item, "done") && *message)
      fprintf(stderr, "thingap: warning: %s: %s\n", TgCaseLabel(item->name, item->eps).text, message);
  }
  if (incomplete)
    fprintf(stderr, "%d of them were stored without the newer columns; -fresh fills them\n", incomplete);
  if (others)
    fprintf(stderr, "another build of thingap solved %d of them; -fresh solves them again\n", others);
  return TG_OK;
}

static void Announce(const TgSchedule *schedule, Sharing sharing)
{
  const int idle = schedule->ranks.count - schedule->group_count * schedule->group_size;
  fprintf(stderr, "solving %d case%s in %d group%s of %d rank%s\n", schedule->missing_count,
          TgPlural(schedule->missing_count), schedule->group_count, TgPlural(schedule->group_count),
          schedule->group_size, TgPlural(schedule->group_size));
  if (idle > 0)
    fprintf(stderr, "thingap: warning: groups of %d leave %d of %d ranks idle\n", schedule->group_size, idle,
            schedule->ranks.count);
  if (sharing != SHARES_LOCKS)
    fprintf(stderr,
            "thingap: warning: %s, so the cases are dealt out beforehand and some ranks may end early. %s\n",
            sharing == SHARES_FILES ? "the output folder's file system has no locks that hold on all nodes"
                                    : "some ranks do not see the output folder",
            sharing == SHARES_FILES
                ? "Nothing keeps another run out of this folder"
                : "Their cases are stored only at the end; a folder that all share is safer");
}

/* ---- A group's work ---- */

/* At this group's pace so far. The other groups are taken to be halfway through a case like this one. */
static TgPhrase TimeLeft(const Group *group, int ticket)
{
  const TgSchedule *const schedule = group->schedule;
  if (group->cost_done == 0) return (TgPhrase){""};
  const double this_case = fixed_cost + schedule->tasks[ticket].unknowns;
  double left = this_case * (schedule->group_count - 1) / 2;
  for (int i = ticket; i < schedule->missing_count; i++) left += fixed_cost + schedule->tasks[i].unknowns;
  const double seconds =
      fmax(left / schedule->group_count, this_case) * (TgClockSeconds() - group->start) / group->cost_done;
  return seconds >= 7200  ? TgPhraseOf("; about %.0f h left", seconds / 3600)
         : seconds >= 120 ? TgPhraseOf("; about %.0f min left", seconds / 60)
                          : TgPhraseOf("; about %.0f s left", ceil(seconds));
}

/* A case that has its key is stored already. */
static TgStatus Save(const TgSchedule *schedule, TgCase *item)
{
  if (!item->numbers) return TgOutOfMemory();
  if (TgCaseIs(item, "failed") || TgHasColumn(item->numbers, "key")) return TG_OK;
  return TgStoreSave(&schedule->store, item, item->numbers);
}

static TgStatus Solve(Group *group, int ticket)
{
  const TgSchedule *const schedule = group->schedule;
  TgCase *const item = &schedule->list->cases[schedule->tasks[ticket].index];
  if (group->leads)
    TgBeginCase(TgPhraseOf("[%d/%d] %s%s", ticket + 1, schedule->missing_count,
                           TgCaseLabel(item->name, item->eps).text, TimeLeft(group, ticket).text)
                    .text,
                schedule->is_verbose);
  TgResult *const numbers = TgCaseSolve(group->ranks.comm, item);
  TgEndCase();
  group->cost_done += fixed_cost + schedule->tasks[ticket].unknowns;
  if (group->leads) item->numbers = numbers;
  else TgResultDestroy(numbers);
  return group->leads && group->sees_store ? Save(schedule, item) : TG_OK;
}

/* A failure empties the queue, so that the other groups stop after the case in hand. */
static TgStatus Work(Group *group)
{
  const int end = group->schedule->missing_count;
  TgStatus status = TG_OK;
  group->start = TgClockSeconds();
  for (;;) {
    int ticket = end;
    if (group->leads && !status) status = TgQueueTake(&group->queue, &ticket);
    if (status) ticket = end;
    Broadcast(group->ranks, &ticket, sizeof ticket);
    if (ticket == end) break;
    status = Solve(group, ticket);
  }
  if (status) TgQueueDrain(&group->queue);
  return status;
}

/* ---- Several groups ---- */

/* MPI_Barrier would spin, and take processor time from ranks that still solve. */
static void SleepUntilAllArrive(MPI_Comm comm)
{
  MPI_Request request;
  MPI_Ibarrier(comm, &request);
  for (int arrived; MPI_Test(&request, &arrived, MPI_STATUS_IGNORE), !arrived;)
    if (!TgProgressPoll()) nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

/* Two messages: its index and size, and then its text, which is empty if memory ran out. */
static void SendCase(MPI_Comm comm, TgCase *item, int index)
{
  char *const text = TgEncodeCase(item->numbers);
  const int head[2] = {index, text ? (int)strlen(text) : 0};
  MPI_Send(head, 2, MPI_INT, 0, 0, comm);
  MPI_Send(text, head[1], MPI_CHAR, 0, 1, comm);
  free(text);
  TgResultDestroy(item->numbers);
  item->numbers = NULL;
}

static TgCase *ReceiveCase(const TgSchedule *schedule)
{
  static char text[TG_MOST_CASE_BYTES];
  int head[2];
  MPI_Status from;
  MPI_Recv(head, 2, MPI_INT, MPI_ANY_SOURCE, 0, schedule->ranks.comm, &from);
  MPI_Recv(text, sizeof text, MPI_CHAR, from.MPI_SOURCE, 1, schedule->ranks.comm, MPI_STATUS_IGNORE);
  TgCase *const item = &schedule->list->cases[head[0]];
  item->numbers = TgDecodeCase(text, (size_t)head[1]);
  return item;
}

static TgStatus Collect(const TgSchedule *schedule)
{
  const TgRanks ranks = schedule->ranks;
  const TgCaseList *const list = schedule->list;
  int own = 0, total = 0;
  for (int i = 0; ranks.rank > 0 && i < list->count; i++) own += list->cases[i].numbers != NULL;
  SleepUntilAllArrive(ranks.comm);
  MPI_Reduce(&own, &total, 1, MPI_INT, MPI_SUM, 0, ranks.comm);
  for (int i = 0; ranks.rank > 0 && i < list->count; i++)
    if (list->cases[i].numbers) SendCase(ranks.comm, &list->cases[i], i);
  TgStatus status = TG_OK;
  for (int i = 0; i < total; i++) {
    TgCase *const item = ReceiveCase(schedule);
    if (!status) status = Save(schedule, item);
  }
  return status;
}

static TgStatus WorkInGroups(int seat, Group *group)
{
  const TgRanks ranks = group->schedule->ranks;
  const bool is_seated = seat < group->schedule->group_count;
  MPI_Comm_split(ranks.comm, is_seated ? seat : MPI_UNDEFINED, ranks.rank, &group->ranks.comm);
  const TgStatus status = is_seated ? Work(group) : TG_OK;
  if (is_seated) MPI_Comm_free(&group->ranks.comm);
  const TgStatus collected = Collect(group->schedule);
  return TgAgree(ranks.comm, status ? status : collected);
}

/* Under Lustre's localflock or NFS's nolock a lock succeeds, but holds on its own node only. So while rank 0
 * holds the queue's lock, every other group must fail to get it. */
static bool LocksHoldEverywhere(TgRanks ranks, const Group *group)
{
  int holds = ranks.rank > 0 || TgQueueTryLock(&group->queue);
  Broadcast(ranks, &holds, sizeof holds);
  if (ranks.rank > 0 && group->leads && TgQueueTryLock(&group->queue)) holds = false;
  TgRanksCombine(ranks, &holds, 1, MPI_INT, MPI_MIN);
  if (group->leads) TgQueueUnlock(&group->queue);
  return holds;
}

/* No other rank looks for the folder before rank 0 has made it, since NFS would remember the miss. Each group
 * then shows that it finds the queue, so that none can take a folder that it does not see for an empty queue.
 */
static TgStatus OpenQueue(Group *group, TgPath *file)
{
  const TgSchedule *const schedule = group->schedule;
  const TgRanks ranks = schedule->ranks;
  const bool are_several = schedule->group_count > 1;
  TgStatus status = ranks.rank == 0 ? TgFolderCreate(schedule->store.folder.text) : TG_OK;
  if (!status && ranks.rank == 0 && are_several)
    status = TgQueueCreateFile(schedule->store.folder.text, file);
  status = TgAgree(ranks.comm, status);
  if (status) return status;
  Broadcast(ranks, file, sizeof *file);
  int sharing = SHARES_LOCKS;
  if (are_several && group->leads && !TgQueueOpen(&group->queue, file->text))
    sharing = access(file->text, F_OK) ? SHARES_NOTHING : SHARES_FILES;
  group->sees_store = sharing != SHARES_NOTHING;
  TgRanksCombine(ranks, &sharing, 1, MPI_INT, MPI_MIN);
  if (are_several && sharing == SHARES_LOCKS && !LocksHoldEverywhere(ranks, group)) sharing = SHARES_FILES;
  if (sharing != SHARES_LOCKS) TgQueueClose(&group->queue);
  if (ranks.rank == 0) Announce(schedule, (Sharing)sharing);
  return TG_OK;
}

TgStatus TgScheduleRun(TgSchedule *schedule)
{
  const TgRanks ranks = schedule->ranks;
  if (ranks.rank == 0) CatchOnce(SIGINT);
  if (ranks.rank == 0) CatchOnce(SIGTERM);
  TgStatus status = TgAgree(ranks.comm, ranks.rank == 0 ? Resume(schedule) : TG_OK);
  if (status || schedule->missing_count == 0) return status;
  const int size = schedule->group_size, seat = ranks.rank / size;
  Group group = {.schedule = schedule,
                 .ranks = {ranks.comm, ranks.rank % size, size},
                 .leads = ranks.rank % size == 0 && seat < schedule->group_count,
                 .queue = TgQueueDeal(schedule->missing_count, seat, schedule->group_count)};
  TgPath file = {""};
  status = OpenQueue(&group, &file);
  if (status) return status;
  status = ranks.count > 1 ? WorkInGroups(seat, &group) : Work(&group);
  TgQueueClose(&group.queue);
  if (ranks.rank == 0 && *file.text) unlink(file.text);
  return status;
}
