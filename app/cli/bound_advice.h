/* What `bound -tolerance` adds. */
#ifndef TG_APP_CLI_BOUND_ADVICE_H
#define TG_APP_CLI_BOUND_ADVICE_H

#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* Prints the advice, and writes advice.csv and advice.json. Without an absolute tolerance, removes those
 * files. limit is the largest eps of the paper's theorem. */
TgStatus TgReportAdvice(const TgRun *run, const TgProblem *problem, TgStudy *study, double limit);

#endif
