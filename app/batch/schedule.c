#include "app/batch/schedule.h"

#include <math.h>
#include <stdlib.h>

#include "base/parallel/parallel.h"
#include "base/progress.h"
#include "base/status.h"

void TgRanksCombine(TgRanks ranks, void *values, int count, MPI_Datatype type, MPI_Op operation)
{
  if (ranks.count > 1) MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, ranks.comm);
}

/* Dealt in turn, with the first seat moving on each round, so that no shard gets every sweep's costliest eps.
 * Neither the machine nor the store enters, so all shards agree. */
static int ShardOf(int index, int shard_count)
{
  return (index + index / shard_count) % shard_count;
}

static int FirstAlike(const TgCase *item, int index, json_t *firsts)
{
  const TgKey key = TgStudyChannelKey(item->study, false);
  if (!json_object_get(firsts, key.text)) json_object_set_new(firsts, key.text, json_integer(index));
  return (int)json_integer_value(json_object_get(firsts, key.text));
}

static TgStatus ListTasks(TgSchedule *schedule)
{
  const TgCaseList *const list = schedule->list;
  schedule->tasks = calloc((size_t)list->count, sizeof *schedule->tasks);
  if (!schedule->tasks) return TgOutOfMemory();
  json_t *const firsts = json_object();
  for (int i = 0; i < list->count; i++) {
    if (ShardOf(i, schedule->shard_count) != schedule->shard) continue;
    TgTask *const task = &schedule->tasks[schedule->task_count++];
    task->index = i;
    if (schedule->ranks.rank > 0) continue;
    task->first_alike = FirstAlike(&list->cases[i], i, firsts);
    task->is_to_adopt = !schedule->is_fresh && TgStoreLoad(&schedule->store, &list->cases[i]);
    task->is_stored = list->cases[i].numbers != NULL;
    (void)TgProgressReport("%d of %d cases are looked up in the store", i + 1, list->count);
  }
  json_decref(firsts);
  return TG_OK;
}

/* Each byte is either the same on all ranks, or zero on those that did not fill it in. */
static void ShareTasks(TgSchedule *schedule)
{
  TgRanksCombine(schedule->ranks, schedule->tasks, schedule->task_count * (int)sizeof *schedule->tasks,
                 MPI_BYTE, MPI_BOR);
  schedule->missing_count = 0;
  for (int i = 0; i < schedule->task_count; i++) schedule->missing_count += !schedule->tasks[i].is_stored;
}

/* What is no fault of the input fails again in the solve, and then stops no other case. */
static TgStatus Forecast(const TgSchedule *schedule, int solve_ranks, TgTask *task)
{
  const TgCase *const item = &schedule->list->cases[task->index];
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
static TgStatus ForecastAll(TgSchedule *schedule, int solve_ranks)
{
  const TgRanks ranks = schedule->ranks;
  TgStatus status = TG_OK;
  for (int i = 0; i < schedule->task_count && !status; i++) {
    if ((int64_t)i * ranks.count / schedule->task_count != ranks.rank) continue;
    status = TgProgressReport("%d of %d cases are planned", i * ranks.count, schedule->task_count);
    if (!status) status = Forecast(schedule, solve_ranks, &schedule->tasks[i]);
  }
  ShareTasks(schedule);
  return TgAgree(ranks.comm, status);
}

/* Summed over its ranks. */
static double Megabytes(const TgTask *task, int ranks)
{
  return task->one_rank_MB + (ranks - 1) * task->further_rank_MB;
}

static double MostMegabytes(const TgSchedule *schedule, int ranks)
{
  double most = 0;
  for (int i = 0; i < schedule->task_count; i++) most = fmax(most, Megabytes(&schedule->tasks[i], ranks));
  return most;
}

/* One rank a solve wastes least. Groups grow where ranks would have no case, or the costliest case would not
 * fit. Stored cases count too, so that a resumed run makes the same choice. */
static int ChooseGroupSize(const TgSchedule *schedule)
{
  const TgRanks ranks = schedule->ranks;
  double memory = TgMemoryPerRank() / 1e6;
  TgRanksCombine(ranks, &memory, 1, MPI_DOUBLE, MPI_MIN);
  int least = 1;
  while (least < ranks.count && MostMegabytes(schedule, least) > least * memory) least++;
  const int groups =
      ranks.count / least < schedule->list->count ? ranks.count / least : schedule->list->count;
  return groups > 0 ? ranks.count / groups : 1;
}

static int CompareTasks(const void *first, const void *second)
{
  const TgTask *const a = first, *const b = second;
  if (a->is_stored != b->is_stored) return a->is_stored - b->is_stored;
  if (a->unknowns != b->unknowns) return a->unknowns > b->unknowns ? -1 : 1;
  /* Neighbours then share a series. */
  return a->first_alike != b->first_alike ? a->first_alike - b->first_alike : a->index - b->index;
}

TgStatus TgSchedulePlan(TgSchedule *schedule)
{
  const TgRanks ranks = schedule->ranks;
  const int asked = schedule->ranks_per_solve < ranks.count ? schedule->ranks_per_solve : ranks.count;
  TgStatus status = TgAgree(ranks.comm, ListTasks(schedule));
  if (!status) ShareTasks(schedule);
  if (!status && (schedule->missing_count > 0 || schedule->is_dry))
    status = ForecastAll(schedule, asked ? asked : ranks.count);
  if (status) return status;
  schedule->group_size = asked ? asked : ChooseGroupSize(schedule);
  schedule->group_count = ranks.count / schedule->group_size;
  qsort(schedule->tasks, (size_t)schedule->task_count, sizeof *schedule->tasks, CompareTasks);
  return TG_OK;
}

void TgScheduleClear(TgSchedule *schedule)
{
  TgStoreClear(&schedule->store);
  free(schedule->tasks);
  *schedule = (TgSchedule){0};
}

void TgSchedulePrint(const TgSchedule *schedule)
{
  double unknowns = 0;
  printf("%-7s %6s %8s %12s %10s  %-8s %s\n", "method", "across", "along", "unknowns", "memory_MB", "state",
         "case");
  for (const TgTask *task = schedule->tasks; task < schedule->tasks + schedule->task_count; task++) {
    const TgCase *const item = &schedule->list->cases[task->index];
    printf("%-7s %6d %8d %12.0f %10.0f  %-8s %s\n", *task->method ? task->method : "-", task->across,
           task->along, task->unknowns, ceil(Megabytes(task, schedule->group_size)),
           task->is_stored ? "stored" : "to_solve", TgCaseLabel(item->name, item->eps).text);
    if (!task->is_stored) unknowns += task->unknowns;
  }
  printf("%d case%s, %d to solve, with %.3g unknowns in all. The largest needs about %.3g GB of memory,\n"
         "summed over its ranks. Sizes are estimates unless -across is given for smooth walls.\n",
         schedule->task_count, TgPlural(schedule->task_count), schedule->missing_count, unknowns,
         MostMegabytes(schedule, schedule->group_size) / 1e3);
}
