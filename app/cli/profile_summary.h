/* Shows a user the wall that was fitted to their profile, since every result is for that wall. */
#ifndef TG_APP_CLI_PROFILE_SUMMARY_H
#define TG_APP_CLI_PROFILE_SUMMARY_H

#include "app/cli/case_list.h"
#include "app/cli/run.h"

/* Prints the fit and what is doubtful about it, and stores and draws it in the run's folder. With no
 * problem or no profile, removes what an earlier run stored there. On one rank. */
TgStatus TgSummarizeProfile(const TgRun *run, const TgProblem *problem);

/* The same for each entry of a batch that has a profile, in profiles/N for the N-th entry. */
TgStatus TgSummarizeBatchProfiles(const TgRun *run, const TgCaseList *list);

#endif
