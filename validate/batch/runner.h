/* Carries out a plan: groups of ranks take the missing cases in turn, solve them, and store each at once. */
#ifndef TG_VALIDATE_BATCH_RUNNER_H
#define TG_VALIDATE_BATCH_RUNNER_H

#include "validate/batch/plan.h"

/* Called on the first rank of a group as it starts plan->tasks[ticket]. seconds_left, for the whole plan, is
 * NaN until the group has finished a case. */
typedef void (*TgProgress)(const TgBatch *batch, const TgPlan *plan, int ticket, double seconds_left);

/* Collective. Completes plan->outcomes on rank 0. A case that fails is an outcome; this fails only if a
 * result cannot be kept. */
TgStatus TgPlanRun(MPI_Comm comm, const TgBatch *batch, TgPlan *plan, TgProgress progress);

#endif
