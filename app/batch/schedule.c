#include "app/batch/schedule.h"

#include <math.h>
#include <stdlib.h>

#include "app/batch/review.h"
#include "base/parallel/parallel.h"
#include "validate/flow/upgrade.h"

/* Dealt in turn, with the first seat moving on each round, so that no shard gets every sweep's costliest eps.
 * Neither the machine nor the store enters, so all shards agree. */
static int ShardOf(int index, int shard_count)
{
  return (index + index / shard_count) % shard_count;
}

static int FirstAlike(const TgBatch *batch, int index, json_t *firsts)
{
  const TgCaseKey key = TgChannelKey(&batch->cases[index].channel, 0);
  const TgKeyText text = TgCaseKeyText(&key);
  if (!json_object_get(firsts, text.text)) json_object_set_new(firsts, text.text, json_integer(index));
  return (int)json_integer_value(json_object_get(firsts, text.text));
}

static TgStatus ListTasks(const TgBatch *batch, bool is_root, TgSchedule *schedule)
{
  schedule->tasks = calloc((size_t)batch->count, sizeof *schedule->tasks);
  schedule->outcomes = is_root ? calloc((size_t)batch->count, sizeof *schedule->outcomes) : NULL;
  if (!schedule->tasks || (is_root && !schedule->outcomes)) return TgOutOfMemory();
  json_t *firsts = json_object();
  for (int i = 0; i < batch->count; i++) {
    if (ShardOf(i, batch->shard_count) != batch->shard) continue;
    TgTask *task = &schedule->tasks[schedule->task_count++];
    task->index = i;
    if (is_root) task->first_alike = FirstAlike(batch, i, firsts);
    if (!is_root || batch->fresh) continue;
    const TgStored stored = TgStoreLoad(&batch->store, &batch->cases[i], &schedule->outcomes[i]);
    task->stored = stored != TG_NOT_STORED;
    task->stored_otherwise = stored == TG_STORED_OTHERWISE;
  }
  json_decref(firsts);
  return TG_OK;
}

/* Each byte is either the same on all ranks, or zero on those that did not fill it in. */
static void ShareTasks(TgRanks ranks, TgSchedule *schedule)
{
  TgRanksCombine(ranks, schedule->tasks, schedule->task_count * (int)sizeof *schedule->tasks, MPI_BYTE,
                 MPI_BOR);
  schedule->missing_count = 0;
  for (int i = 0; i < schedule->task_count; i++) schedule->missing_count += !schedule->tasks[i].stored;
}

static TgStatus Forecast(const TgBatch *batch, int solve_ranks, TgSeriesCache *cache, TgTask *task)
{
  const TgCase *item = &batch->cases[task->index];
  const TgSolveSettings settings = TgCaseSettings(item);
  TgSeries *series;
  TgStatus status = TgSeriesCacheGet(cache, item, &series);
  if (!status) status = TgSolveForecast(series, item->eps, &settings, solve_ranks, &task->forecast);
  if (status && task->forecast.unknowns > 0 && (batch->sizing || task->stored)) return TG_OK;
  /* What is no fault of the input fails again in the solve, and then stops no other case. */
  if (status != TG_BAD_INPUT) return TG_OK;
  return item->name ? TgBlame(status, TgCaseDescribe(item).text) : status;
}

/* Each rank takes a block of neighbours, which tend to share a series. */
static TgStatus ForecastAll(TgRanks ranks, const TgBatch *batch, int solve_ranks, TgSchedule *schedule)
{
  TgStatus status = TG_OK;
  for (int i = 0; i < schedule->task_count && !status; i++)
    if ((int64_t)i * ranks.count / schedule->task_count == ranks.rank)
      status = Forecast(batch, solve_ranks, &schedule->cache, &schedule->tasks[i]);
  ShareTasks(ranks, schedule);
  return TgAgree(ranks.comm, status);
}

static double MostBytes(const TgSchedule *schedule, int ranks)
{
  double bytes = 0;
  for (int i = 0; i < schedule->task_count; i++)
    bytes = fmax(bytes, TgForecastBytes(&schedule->tasks[i].forecast, ranks));
  return bytes;
}

/* One rank a solve wastes least. Groups grow where ranks would have no case, or the costliest case would not
 * fit. Stored cases count too, so that a resumed run makes the same choice. */
static int ChooseGroupSize(TgRanks ranks, const TgBatch *batch, const TgSchedule *schedule)
{
  double memory = TgMemoryPerRank();
  TgRanksCombine(ranks, &memory, 1, MPI_DOUBLE, MPI_MIN);
  int least = 1;
  while (least < ranks.count && MostBytes(schedule, least) > least * memory) least++;
  const int groups = ranks.count / least < batch->count ? ranks.count / least : batch->count;
  return groups > 0 ? ranks.count / groups : 1;
}

static int CompareTasks(const void *first, const void *second)
{
  const TgTask *a = first, *b = second;
  if (a->stored != b->stored) return a->stored - b->stored;
  if (a->forecast.unknowns != b->forecast.unknowns)
    return a->forecast.unknowns > b->forecast.unknowns ? -1 : 1;
  /* Neighbours then share a series. */
  return a->first_alike != b->first_alike ? a->first_alike - b->first_alike : a->index - b->index;
}

TgStatus TgScheduleCreate(TgRanks ranks, const TgBatch *batch, TgSchedule *schedule)
{
  *schedule = (TgSchedule){0};
  const int asked = batch->ranks_per_solve < ranks.count ? batch->ranks_per_solve : ranks.count;
  TgStatus status = TgAgree(ranks.comm, ListTasks(batch, ranks.rank == 0, schedule));
  if (!status) ShareTasks(ranks, schedule);
  if (!status && (schedule->missing_count > 0 || batch->sizing))
    status = ForecastAll(ranks, batch, asked ? asked : ranks.count, schedule);
  if (status) return status;
  schedule->group_size = asked ? asked : ChooseGroupSize(ranks, batch, schedule);
  schedule->group_count = ranks.count / schedule->group_size;
  for (TgTask *task = schedule->tasks; task < schedule->tasks + schedule->task_count; task++)
    task->forecast.bytes = TgForecastBytes(&task->forecast, schedule->group_size);
  qsort(schedule->tasks, (size_t)schedule->task_count, sizeof *schedule->tasks, CompareTasks);
  return TG_OK;
}

TgStatus TgScheduleAdopt(const TgBatch *batch, TgSchedule *schedule, void (*announce)(const TgCase *item))
{
  TgStatus status = TG_OK;
  for (const TgTask *task = schedule->tasks; task < schedule->tasks + schedule->task_count && !status;
       task++) {
    if (!task->stored_otherwise) continue;
    const TgCase *item = &batch->cases[task->index];
    TgOutcome *outcome = &schedule->outcomes[task->index];
    if (TgIsRelease1(outcome)) {
      announce(item);
      TgSeries *series;
      TgReviewOutcome(item, TgSeriesCacheGet(&schedule->cache, item, &series) ? NULL : series, outcome);
    }
    if (TgComparisonIsOutdated(&outcome->comparison)) {
      TgSeries *series;
      status = TgSeriesCacheGet(&schedule->cache, item, &series);
      if (!status) status = TgUpgradeComparison(series, item->eps, &outcome->summary, &outcome->comparison);
    }
    if (!status) status = TgStoreSave(&batch->store, item, outcome);
  }
  return status;
}

void TgScheduleClear(TgSchedule *schedule)
{
  TgSeriesCacheClear(&schedule->cache);
  free(schedule->tasks);
  free(schedule->outcomes);
  *schedule = (TgSchedule){0};
}
