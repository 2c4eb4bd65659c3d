/* What a run has to do of a list of cases: those of its shard that are not stored, costliest first. Groups of
 * ranks take them in turn, solve them, and store each at once. */
#ifndef TG_APP_BATCH_SCHEDULE_H
#define TG_APP_BATCH_SCHEDULE_H

#include "app/batch/store.h"

/* One process alone makes no call to MPI, so it need not have started it. */
typedef struct {
  MPI_Comm comm; /* MPI_COMM_NULL without MPI */
  int rank, count;
} TgRanks;

void TgRanksCombine(TgRanks ranks, void *values, int count, MPI_Datatype type, MPI_Op operation);

typedef struct {
  int index;                   /* of the case */
  int first_alike;             /* the index of the first case with the same channel */
  bool is_stored, is_to_adopt; /* as TgStoreLoad says */
  /* Its forecast; zero if all are stored, unless for a dry run. */
  char method[16];
  int across, along;
  double unknowns, one_rank_MB, further_rank_MB;
} TgTask;

/* Set the members above the blank line, and leave the rest zero. It is the same on every rank, apart from the
 * cases' numbers. */
typedef struct {
  TgRanks ranks;
  TgCaseList *list;
  TgStore store;
  int shard, shard_count;
  int ranks_per_solve; /* 0 to have it chosen */
  bool is_verbose;     /* give each case a line */
  bool is_fresh;       /* solve stored cases again */
  bool is_dry;         /* forecast stored cases too, and refuse none for its size */

  int task_count, missing_count;
  TgTask *tasks; /* the shard's cases; the missing ones come first */
  /* All groups have this size, so that no result depends on the group that happens to take the case. */
  int group_size, group_count;
} TgSchedule;

/* Collective. Loads the stored cases, and refuses one that a solve would refuse. Writes nothing. Clear the
 * schedule even after a failure. */
TgStatus TgSchedulePlan(TgSchedule *schedule);
void TgScheduleClear(TgSchedule *schedule);

/* Prints the tasks, for a dry run. */
void TgSchedulePrint(const TgSchedule *schedule);

/* Collective. Completes the cases' numbers on rank 0, and shows its progress on standard error. A case that
 * fails says so in its numbers; this fails only if a result cannot be kept. */
TgStatus TgScheduleRun(TgSchedule *schedule);

#endif
