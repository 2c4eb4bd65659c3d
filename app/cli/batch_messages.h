/* What a run of many cases tells the user. */
#ifndef TG_APP_CLI_BATCH_MESSAGES_H
#define TG_APP_CLI_BATCH_MESSAGES_H

#include "app/batch/schedule.h"
#include "app/batch/tables.h"
#include "app/cli/run.h"

/* The table of -dry_run. */
void TgPrintSchedule(const TgRun *run, const TgBatch *batch, const TgSchedule *schedule);

/* Says what will be solved. From here on, SIGINT and SIGTERM say how to resume as they end the process. */
void TgAnnounceSchedule(const TgRun *run, const TgBatch *batch, const TgSchedule *schedule);

/* Names the cases of the folder's tables that this batch's will not have, and says how to get them back. */
void TgSayWhatIsReplaced(const TgBatch *batch);

void TgShowReview(const TgCase *item);

/* A TgProgress. */
void TgShowProgress(const TgBatch *batch, const TgSchedule *schedule, int ticket, double seconds_left);

void TgWarnOfViolations(const TgRun *run, TgResults results);

/* TG_OK if no case is in that state, which is failed or inaccurate. Otherwise its status, with the first such
 * case in the message, and a warning for each other one that has a name. */
TgStatus TgReportCases(const TgRun *run, TgResults results, TgCaseState state);

#endif
