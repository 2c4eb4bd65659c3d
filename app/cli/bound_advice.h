/* What `bound -tolerance` adds. */
#ifndef TG_APP_CLI_BOUND_ADVICE_H
#define TG_APP_CLI_BOUND_ADVICE_H

#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* Prints the advice, and writes advice.csv and advice.json. With a tolerance of 0, removes those files. */
TgStatus TgReportAdvice(const TgRun *run, const TgProblem *problem, double tolerance);

#endif
