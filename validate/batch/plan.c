#include "validate/batch/plan.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "fem/collective.h"

/* Dealt in turn, with the first seat moving on each round, so that no shard gets every sweep's costliest eps.
 * Neither the machine nor the store enters, so all shards agree. */
static int ShardOf(int index, int shard_count)
{
  return (index + index / shard_count) % shard_count;
}

static TgStatus ListTasks(const TgBatch *batch, bool is_root, TgPlan *plan)
{
  plan->tasks = calloc((size_t)batch->count, sizeof *plan->tasks);
  plan->outcomes = is_root ? calloc((size_t)batch->count, sizeof *plan->outcomes) : NULL;
  if (!plan->tasks || (is_root && !plan->outcomes)) return TgOutOfMemory();
  for (int i = 0; i < batch->count; i++) {
    if (ShardOf(i, batch->shard_count) != batch->shard) continue;
    TgTask *task = &plan->tasks[plan->task_count++];
    task->index = i;
    task->stored =
        is_root && !batch->fresh && TgStoreLoad(&batch->store, &batch->cases[i], &plan->outcomes[i]);
  }
  return TG_OK;
}

/* Each byte is either the same on all ranks, or zero on those that did not fill it in. */
static void ShareTasks(MPI_Comm comm, TgPlan *plan)
{
  MPI_Allreduce(MPI_IN_PLACE, plan->tasks, plan->task_count * (int)sizeof *plan->tasks, MPI_BYTE, MPI_BOR,
                comm);
  plan->missing_count = 0;
  for (int i = 0; i < plan->task_count; i++) plan->missing_count += !plan->tasks[i].stored;
}

static TgStatus Forecast(const TgBatch *batch, int solve_ranks, TgSeriesCache *cache, TgTask *task)
{
  const TgCase *item = &batch->cases[task->index];
  const TgSettings settings = TgCaseSettings(item);
  TgSeries *series;
  TgStatus status = TgSeriesCacheGet(cache, item, &series);
  if (!status) status = TgSolveForecast(series, item->eps, &settings, solve_ranks, &task->forecast);
  if (status && task->forecast.unknowns > 0 && (batch->sizing || task->stored)) return TG_OK;
  /* What is no fault of the input fails again in the solve, and then stops no other case. */
  if (status != TG_BAD_INPUT) return TG_OK;
  return item->name ? TgBlame(status, TgCaseDescribe(item).text) : status;
}

/* Each rank takes a block of neighbours, which tend to share a series. */
static TgStatus ForecastAll(MPI_Comm comm, const TgBatch *batch, int solve_ranks, TgPlan *plan)
{
  int rank, ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  TgStatus status = TG_OK;
  for (int i = 0; i < plan->task_count && !status; i++)
    if ((int64_t)i * ranks / plan->task_count == rank)
      status = Forecast(batch, solve_ranks, &plan->cache, &plan->tasks[i]);
  ShareTasks(comm, plan);
  return TgAgree(comm, status);
}

static double MemoryPerRank(MPI_Comm comm)
{
  MPI_Comm node;
  int neighbours;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &neighbours);
  MPI_Comm_free(&node);
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / neighbours;
  MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MIN, comm);
  return bytes;
}

/* One rank a solve wastes least. Groups grow where ranks would have no case, or the costliest cases would not
 * fit side by side. Stored cases count too, so that a resumed run makes the same choice. */
static int ChooseGroupSize(MPI_Comm comm, int ranks, const TgBatch *batch, const TgPlan *plan)
{
  double largest = 0;
  for (int i = 0; i < plan->task_count; i++) largest = fmax(largest, plan->tasks[i].forecast.bytes);
  const double for_memory = ceil(largest / (0.8 * MemoryPerRank(comm)));
  const int least = (int)fmin(fmax(for_memory, 1), ranks), groups = ranks / least;
  return ranks / (groups < batch->count ? groups : batch->count);
}

static int CompareTasks(const void *first, const void *second)
{
  const TgTask *a = first, *b = second;
  if (a->stored != b->stored) return a->stored - b->stored;
  if (a->forecast.unknowns != b->forecast.unknowns)
    return a->forecast.unknowns > b->forecast.unknowns ? -1 : 1;
  return a->index - b->index;
}

TgStatus TgPlanCreate(MPI_Comm comm, const TgBatch *batch, TgPlan *plan)
{
  *plan = (TgPlan){0};
  int rank, ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  const int asked = batch->ranks_per_solve < ranks ? batch->ranks_per_solve : ranks;
  TgStatus status = TgAgree(comm, ListTasks(batch, rank == 0, plan));
  if (!status) ShareTasks(comm, plan);
  if (!status && (plan->missing_count > 0 || batch->sizing))
    status = ForecastAll(comm, batch, asked ? asked : ranks, plan);
  if (status) return status;
  plan->group_size = asked ? asked : ChooseGroupSize(comm, ranks, batch, plan);
  plan->group_count = ranks / plan->group_size;
  qsort(plan->tasks, (size_t)plan->task_count, sizeof *plan->tasks, CompareTasks);
  return TG_OK;
}

void TgPlanClear(TgPlan *plan)
{
  TgSeriesCacheClear(&plan->cache);
  free(plan->tasks);
  free(plan->outcomes);
  *plan = (TgPlan){0};
}
