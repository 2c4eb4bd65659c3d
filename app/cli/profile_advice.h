/* Says when a profile is too rough, and finds a cutoff at which it is not. Every cutoff that is suggested has
 * been tried, as the very number that is printed. */
#ifndef TG_APP_CLI_PROFILE_ADVICE_H
#define TG_APP_CLI_PROFILE_ADVICE_H

#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* Prints a statement if the theorem does not cover the problem's smallest eps. */
TgStatus TgAdviseOnTheorem(const TgRun *run, const TgProblem *problem);

/* Returns status. If it refuses a profile's mesh as too large, or the mesh fell short of the digits, adds to
 * the message a cutoff with which a mesh fits, or is much smaller. Not collective; only rank 0 does any work.
 */
TgStatus TgAdviseOnMesh(const TgRun *run, const TgProblem *problem, TgStatus status);

#endif
