#include "app/batch/runner.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "app/batch/queue.h"
#include "fem/collective.h"

/* What a case costs whatever its mesh, counted in unknowns: its series, and setting up. */
static const double fixed_cost = 5000;

typedef struct {
  int index;
  TgOutcome outcome;
} Finished;

typedef struct {
  const TgBatch *batch;
  TgSchedule *schedule;
  TgProgress progress;
  MPI_Comm comm;
  /* The rest serves the group's first rank alone. */
  bool leads;
  TgQueue queue;
  double start, cost_done;
  int finished_count;
  Finished *finished;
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
  return fmax(left / schedule->group_count, this_case) * (MPI_Wtime() - group->start) / group->cost_done;
}

static TgStatus Keep(Group *group, const TgTask *task, const TgOutcome *outcome)
{
  group->cost_done += Cost(task);
  if (outcome->state != TG_CASE_FAILED) {
    const TgStatus status = TgStoreSave(&group->batch->store, &group->batch->cases[task->index], outcome);
    if (status) return status;
  }
  Finished *longer = realloc(group->finished, (size_t)(group->finished_count + 1) * sizeof *longer);
  if (!longer) return TgOutOfMemory();
  group->finished = longer;
  longer[group->finished_count++] = (Finished){task->index, *outcome};
  return TG_OK;
}

static TgStatus Solve(Group *group, int ticket)
{
  const TgTask *task = &group->schedule->tasks[ticket];
  const TgCase *item = &group->batch->cases[task->index];
  if (group->leads) group->progress(group->batch, group->schedule, ticket, SecondsLeft(group, ticket));
  TgSeries *series = NULL;
  TgOutcome outcome;
  if (TgAgree(group->comm, TgSeriesCacheGet(&group->schedule->cache, item, &series)))
    TgCaseRecordFailure(&outcome);
  else TgCaseSolve(group->comm, item, series, &outcome);
  return group->leads ? Keep(group, task, &outcome) : TG_OK;
}

/* A failure empties the queue, so that the other groups stop after the case in hand. */
static TgStatus Work(Group *group)
{
  const int end = group->schedule->missing_count;
  TgStatus status = TG_OK;
  group->start = MPI_Wtime();
  for (;;) {
    int ticket = end;
    if (group->leads && !status) status = TgQueueTake(&group->queue, &ticket);
    if (status) ticket = end;
    MPI_Bcast(&ticket, 1, MPI_INT, 0, group->comm);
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

static void Collect(MPI_Comm comm, int rank, const Group *group)
{
  int total = 0;
  MPI_Reduce(&group->finished_count, &total, 1, MPI_INT, MPI_SUM, 0, comm);
  for (int i = 0; rank > 0 && i < group->finished_count; i++)
    MPI_Send(&group->finished[i], sizeof(Finished), MPI_BYTE, 0, 0, comm);
  for (int i = 0; i < total; i++) {
    Finished one;
    if (i < group->finished_count) one = group->finished[i];
    else MPI_Recv(&one, sizeof one, MPI_BYTE, MPI_ANY_SOURCE, 0, comm, MPI_STATUS_IGNORE);
    group->schedule->outcomes[one.index] = one.outcome;
  }
}

static TgStatus OpenQueue(MPI_Comm comm, int rank, Group *group)
{
  const char *folder = group->batch->store.folder.text;
  TgStatus status = rank == 0 ? TgFolderCreate(folder) : TG_OK;
  if (!status && rank == 0) status = TgQueueCreate(folder, group->schedule->missing_count, &group->queue);
  MPI_Bcast(&group->queue, sizeof group->queue, MPI_BYTE, 0, comm);
  return TgAgree(comm, status);
}

static TgStatus CheckComplete(const TgBatch *batch, const TgSchedule *schedule)
{
  for (int i = 0; i < schedule->missing_count; i++)
    if (schedule->outcomes[schedule->tasks[i].index].state == TG_CASE_MISSING)
      return TgFail(TG_FAILED, "the queue in %.400s was removed during the run; run the same command again",
                    batch->store.folder.text);
  return TG_OK;
}

TgStatus TgScheduleRun(MPI_Comm comm, const TgBatch *batch, TgSchedule *schedule, TgProgress progress)
{
  if (schedule->missing_count == 0) return TG_OK;
  int rank;
  MPI_Comm_rank(comm, &rank);
  Group group = {
      .batch = batch, .schedule = schedule, .progress = progress, .leads = rank % schedule->group_size == 0};
  TgStatus status = OpenQueue(comm, rank, &group);
  if (status) return status;
  const int number = rank / schedule->group_size;
  MPI_Comm_split(comm, number < schedule->group_count ? number : MPI_UNDEFINED, rank, &group.comm);
  if (group.comm != MPI_COMM_NULL) {
    status = Work(&group);
    MPI_Comm_free(&group.comm);
  }
  SleepUntilAllArrive(comm);
  Collect(comm, rank, &group);
  free(group.finished);
  if (rank == 0) TgQueueRemove(&group.queue);
  status = TgAgree(comm, status);
  return status ? status : TgAgree(comm, rank == 0 ? CheckComplete(batch, schedule) : TG_OK);
}
