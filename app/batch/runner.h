/* Carries out a schedule: groups of ranks take the missing cases in turn, solve them, and store each at once.
 */
#ifndef TG_APP_BATCH_RUNNER_H
#define TG_APP_BATCH_RUNNER_H

#include "app/batch/schedule.h"

/* Called on the first rank of a group as it starts schedule->tasks[ticket]. seconds_left, for the whole
 * schedule, is NaN until the group has finished a case. */
typedef void (*TgProgress)(const TgBatch *batch, const TgSchedule *schedule, int ticket, double seconds_left);

/* Collective. Completes schedule->outcomes on rank 0, and sets schedule->sharing before any progress. A case
 * that fails is an outcome; this fails only if a result cannot be kept. */
TgStatus TgScheduleRun(TgRanks ranks, const TgBatch *batch, TgSchedule *schedule, TgProgress progress);

#endif
