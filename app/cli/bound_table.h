/* The table of `bound`. */
#ifndef TG_APP_CLI_BOUND_TABLE_H
#define TG_APP_CLI_BOUND_TABLE_H

#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* Writes bounds.csv, and prints the intervals and then the paper's bounds. digits is 0 unless it was given.
 * On TG_INACCURATE the table is whole. */
TgStatus TgReportBounds(const TgRun *run, const TgProblem *problem, int digits);

#endif
