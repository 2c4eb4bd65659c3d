/* How a run begins, once its input is checked. */
#ifndef TG_APP_CLI_OPENING_H
#define TG_APP_CLI_OPENING_H

#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* Call it once all input is checked. Creates the output folder, removes an earlier run.json, and records the
 * problem, which may be NULL, among the options. For a command that solves it is collective, and first starts
 * MPI and PETSc and checks PETSc's options. */
TgStatus TgRunBegin(TgRun *run, const TgProblem *problem);

/* One of its steps, which acts on rank 0 alone, and removes no run.json. */
TgStatus TgRunOpenFolder(TgRun *run, const TgProblem *problem);

#endif
