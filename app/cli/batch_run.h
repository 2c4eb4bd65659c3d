/* Runs a list of cases as a command does: with the batch options, progress, and resumption. */
#ifndef TG_APP_CLI_BATCH_RUN_H
#define TG_APP_CLI_BATCH_RUN_H

#include "app/batch/tables.h"
#include "app/cli/opening.h"

extern const TgOption tg_batch_options[]; /* -ranks_per_solve, -shard, -dry_run, -fresh */

/* Collective, and in place of TgRunBegin. Checks every case, and solves those that are not in out/store.
 *
 * *outcomes, one for each case, is set on rank 0 if there are tables to write; the caller frees it. It is
 * NULL on other ranks, after -dry_run, and for a shard. A case that fails or is inaccurate is reported, and
 * does not make this fail: write the tables, then return TgRunVerdict. */
TgStatus TgRunCases(TgRun *run, const TgProblem *problem, int count, const TgCase *cases,
                    TgOutcome **outcomes);

/* Warns of each violated bound. Returns TG_FAILED if a case failed, or else TG_INACCURATE if one is so. */
TgStatus TgRunVerdict(const TgRun *run, TgResults results);

/* On rank 0, once the tables are written: writes run.json, draws the folder, and returns the verdict. */
TgStatus TgRunConclude(const TgRun *run, TgResults results);

/* Writes quantities.csv, verdict.csv and si.csv, and prints the summary. */
TgStatus TgReportAnswers(const TgRun *run, TgResults results, bool named);

#endif
