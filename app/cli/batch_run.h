/* Runs a list of cases as a command does: with the batch options, progress, and resumption. */
#ifndef TG_APP_CLI_BATCH_RUN_H
#define TG_APP_CLI_BATCH_RUN_H

#include "app/batch/tables.h"
#include "app/cli/run.h"

/* Collective, and in place of TgRunOpen. Checks every case, and solves those that are not in out/store. A
 * case that fails or is inaccurate does not make this fail. There are tables to write unless it is a dry run
 * or a shard; *described, which the caller destroys, is then the cases' table "cases", and otherwise NULL. */
TgStatus TgRunCases(TgRun *run, TgCaseList *list, TgResult **described);

/* On rank 0. Warns of each violated bound. Returns TG_FAILED if a case failed, or else TG_INACCURATE if one
 * is so. */
TgStatus TgJudgeCases(const TgRun *run, const TgCaseList *list);

/* On rank 0, once the tables are written: prints the summary, draws the folder, and returns that judgement.
 */
TgStatus TgConcludeCases(TgRun *run, const TgCaseList *list);

/* All of it, for a batch or a family. varied is the one name that a family varies, or NULL. */
TgStatus TgRunNamedCases(TgRun *run, TgCaseList *list, const char *varied);

#endif
