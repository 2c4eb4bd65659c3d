#include "app/batch/runner.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "app/batch/queue.h"
#include "base/parallel/parallel.h"
#include "base/progress.h"

/* What a case costs whatever its mesh, counted in unknowns: its series, and setting up. */
static const double fixed_cost = 5000;

typedef struct {
  int index;
  bool saved;
  TgOutcome outcome;
} Finished;

typedef struct {
  const TgBatch *batch;
  TgSchedule *schedule;
  TgProgress progress;
  TgRanks ranks;
  /* The rest serves the group's first rank alone. */
  bool leads, sees_store;
  TgQueue queue;
  double start, cost_done;
  int finished_count;
  Finished *finished; /* until rank 0 collects them */
} Group;

static double Cost(const TgTask *task)
{
  return fixed_cost + (double)task->forecast.unknowns;
}

/* At this group's pace so far. The other groups are taken to be halfway through a case like this one. */
static double SecondsLeft(const Group *group, int ticket)
{
  const TgSchedule *schedule = group->schedule;
  if (group->cost_done == 0) return NAN;
  const double this_case = Cost(&schedule->tasks[ticket]);
  double left = this_case * (schedule->group_count - 1) / 2;
  for (int i = ticket; i < schedule->missing_count; i++) left += Cost(&schedule->tasks[i]);
  return fmax(left / schedule->group_count, this_case) * (TgClockSeconds() - group->start) / group->cost_done;
}

static TgStatus Save(const TgBatch *batch, Finished *one)
{
  if (one->saved || one->outcome.state == TG_CASE_FAILED) return TG_OK;
  one->saved = true;
  return TgStoreSave(&batch->store, &batch->cases[one->index], &one->outcome);
}

static TgStatus Keep(Group *group, Finished *one)
{
  const TgStatus status = group->sees_store ? Save(group->batch, one) : TG_OK;
  if (status) return status;
  if (group->schedule->outcomes) {
    group->schedule->outcomes[one->index] = one->outcome;
    return TG_OK;
  }
  const size_t count = (size_t)group->finished_count;
  if (!(count & (count - 1))) { /* full at each power of two */
    Finished *longer = realloc(group->finished, (2 * count + 1) * sizeof *longer);
    if (!longer) return TgOutOfMemory();
    group->finished = longer;
  }
  group->finished[group->finished_count++] = *one;
  return TG_OK;
}

static TgStatus Solve(Group *group, int ticket)
{
  const TgTask *task = &group->schedule->tasks[ticket];
  const TgCase *item = &group->batch->cases[task->index];
  if (group->leads) group->progress(group->batch, group->schedule, ticket, SecondsLeft(group, ticket));
  TgSeries *series = NULL;
  Finished one = {.index = task->index};
  if (TgAgree(group->ranks.comm, TgSeriesCacheGet(&group->schedule->cache, item, &series)))
    TgCaseRecordFailure(&one.outcome);
  else TgCaseSolve(group->ranks.comm, item, series, &one.outcome);
  group->cost_done += Cost(task);
  return group->leads ? Keep(group, &one) : TG_OK;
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
    TgRanksBroadcast(group->ranks, &ticket, sizeof ticket);
    if (ticket == end) break;
    status = Solve(group, ticket);
  }
  if (status) TgQueueDrain(&group->queue);
  return status;
}

/* MPI_Barrier would spin, and take processor time from ranks that still solve. */
static void SleepUntilAllArrive(MPI_Comm comm)
{
  MPI_Request request;
  MPI_Ibarrier(comm, &request);
  for (int arrived; MPI_Test(&request, &arrived, MPI_STATUS_IGNORE), !arrived;)
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

static TgStatus Collect(TgRanks ranks, const Group *group)
{
  SleepUntilAllArrive(ranks.comm);
  int total = 0;
  MPI_Reduce(&group->finished_count, &total, 1, MPI_INT, MPI_SUM, 0, ranks.comm);
  for (int i = 0; i < group->finished_count; i++)
    MPI_Send(&group->finished[i], sizeof(Finished), MPI_BYTE, 0, 0, ranks.comm);
  TgStatus status = TG_OK;
  for (int i = 0; i < total; i++) {
    Finished one;
    MPI_Recv(&one, sizeof one, MPI_BYTE, MPI_ANY_SOURCE, 0, ranks.comm, MPI_STATUS_IGNORE);
    group->schedule->outcomes[one.index] = one.outcome;
    if (!status) status = Save(group->batch, &one);
  }
  return status;
}

/* Under Lustre's localflock or NFS's nolock a lock succeeds, but holds on its own node only. So while rank 0
 * holds the queue's lock, every other group must fail to get it. */
static bool LocksHoldEverywhere(TgRanks ranks, const Group *group)
{
  int holds = ranks.rank > 0 || TgQueueTryLock(&group->queue);
  TgRanksBroadcast(ranks, &holds, sizeof holds);
  if (ranks.rank > 0 && group->leads && TgQueueTryLock(&group->queue)) holds = false;
  TgRanksCombine(ranks, &holds, 1, MPI_INT, MPI_MIN);
  if (group->leads) TgQueueUnlock(&group->queue);
  return holds;
}

/* No other rank looks for the folder before rank 0 has made it, since NFS would remember the miss. Each group
 * then shows that it finds the queue, so that none can take a folder that it does not see for an empty queue.
 */
static TgStatus OpenQueue(TgRanks ranks, Group *group, TgPath *file)
{
  TgSchedule *schedule = group->schedule;
  const char *folder = group->batch->store.folder.text;
  const bool several = schedule->group_count > 1;
  TgStatus status = ranks.rank == 0 ? TgFolderCreate(folder) : TG_OK;
  if (!status && ranks.rank == 0 && several) status = TgQueueCreateFile(folder, file);
  status = TgAgree(ranks.comm, status);
  if (status) return status;
  TgRanksBroadcast(ranks, file, sizeof *file);
  int sharing = TG_SHARING_LOCKS;
  if (several && group->leads && !TgQueueOpen(&group->queue, file->text))
    sharing = access(file->text, F_OK) ? TG_SHARING_NOTHING : TG_SHARING_FILES;
  group->sees_store = sharing != TG_SHARING_NOTHING;
  TgRanksCombine(ranks, &sharing, 1, MPI_INT, MPI_MIN);
  if (several && sharing == TG_SHARING_LOCKS && !LocksHoldEverywhere(ranks, group))
    sharing = TG_SHARING_FILES;
  schedule->sharing = (TgSharing)sharing;
  if (sharing != TG_SHARING_LOCKS) TgQueueClose(&group->queue);
  return TG_OK;
}

static TgStatus WorkInGroups(TgRanks ranks, int seat, Group *group)
{
  const bool seated = seat < group->schedule->group_count;
  MPI_Comm_split(ranks.comm, seated ? seat : MPI_UNDEFINED, ranks.rank, &group->ranks.comm);
  const TgStatus status = seated ? Work(group) : TG_OK;
  if (seated) MPI_Comm_free(&group->ranks.comm);
  const TgStatus collected = Collect(ranks, group);
  return TgAgree(ranks.comm, status ? status : collected);
}

TgStatus TgScheduleRun(TgRanks ranks, const TgBatch *batch, TgSchedule *schedule, TgProgress progress)
{
  if (schedule->missing_count == 0) return TG_OK;
  const int size = schedule->group_size, seat = ranks.rank / size;
  Group group = {.batch = batch,
                 .schedule = schedule,
                 .progress = progress,
                 .ranks = {ranks.comm, ranks.rank % size, size},
                 .leads = ranks.rank % size == 0 && seat < schedule->group_count,
                 .queue = TgQueueDeal(schedule->missing_count, seat, schedule->group_count)};
  TgPath file = {""};
  TgStatus status = OpenQueue(ranks, &group, &file);
  if (status) return status;
  status = ranks.count > 1 ? WorkInGroups(ranks, seat, &group) : Work(&group);
  free(group.finished);
  TgQueueClose(&group.queue);
  if (ranks.rank == 0 && *file.text) unlink(file.text);
  return status;
}
