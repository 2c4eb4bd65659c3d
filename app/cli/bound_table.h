/* The table of `bound`. */
#ifndef TG_APP_CLI_BOUND_TABLE_H
#define TG_APP_CLI_BOUND_TABLE_H

#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* Writes the table "bounds" as bounds.csv, and prints the intervals and then the paper's bounds. */
TgStatus TgReportBounds(const TgRun *run, const TgProblem *problem, const TgResult *bounds);

#endif
