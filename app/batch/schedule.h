/* What a run has to do of a list of cases: those of its shard that are not stored, costliest first. */
#ifndef TG_APP_BATCH_SCHEDULE_H
#define TG_APP_BATCH_SCHEDULE_H

#include "app/batch/ranks.h"
#include "app/batch/series_cache.h"
#include "app/batch/store.h"
#include "validate/solve/solution.h"

typedef struct {
  int count;
  const TgCase *cases;
  TgStore store;
  int shard, shard_count;
  int ranks_per_solve; /* 0 to have it chosen */
  bool fresh;          /* solve stored cases again */
  bool sizing;         /* for a dry run: forecast stored cases too, and refuse none for its size */
} TgBatch;

typedef struct {
  int index;                     /* of the case */
  int first_alike;               /* the index of the first case with the same channel */
  bool stored, stored_otherwise; /* as TgStoreLoad says */
  TgForecast forecast;           /* zero if all are stored, unless sizing */
} TgTask;

/* What the groups' first ranks can all do in rank 0's output folder. With less than locks, the cases are
 * dealt out beforehand. Rank 0 stores, at the end, the cases of those that do not see it. */
typedef enum { TG_SHARING_NOTHING, TG_SHARING_FILES, TG_SHARING_LOCKS } TgSharing;

/* The same on every rank, apart from outcomes and cache. */
typedef struct {
  int task_count, missing_count;
  TgTask *tasks; /* the shard's cases; the missing ones come first */
  /* All groups have this size, so that no result depends on the group that happens to take the case. */
  int group_size, group_count;
  TgSharing sharing;
  TgOutcome *outcomes; /* on rank 0, one for each case of the batch */
  TgSeriesCache cache;
} TgSchedule;

/* Collective. Refuses a case that TgSolveFlow would refuse. Writes nothing. Clear the schedule even after a
 * failure.
 */
TgStatus TgScheduleCreate(TgRanks ranks, const TgBatch *batch, TgSchedule *schedule);
void TgScheduleClear(TgSchedule *schedule);

/* On rank 0: saves anew the cases that are stored otherwise, after a review of those of release 1. `announce`
 * is called before each review. */
TgStatus TgScheduleAdopt(const TgBatch *batch, TgSchedule *schedule, void (*announce)(const TgCase *item));

#endif
