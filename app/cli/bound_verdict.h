/* What `bound` says of the flow itself. */
#ifndef TG_APP_CLI_BOUND_VERDICT_H
#define TG_APP_CLI_BOUND_VERDICT_H

#include "app/batch/tables.h"
#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* With a relative tolerance, writes and prints the verdict and the flow's values. Without, Reynolds' values
 * in SI, if there is a viscosity. It does not read the sweep's outcomes. */
TgStatus TgReportBoundVerdict(const TgRun *run, const TgProblem *problem, TgResults sweep);

#endif
