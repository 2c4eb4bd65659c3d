/* Says when a profile is too rough, and finds a cutoff at which it is not. Every cutoff that is suggested has
 * been tried, as the very number that is printed. */
#ifndef TG_VALIDATE_CLI_PROFILE_ADVICE_H
#define TG_VALIDATE_CLI_PROFILE_ADVICE_H

#include "validate/cli/run.h"

/* Prints a statement if the theorem does not cover the problem's smallest eps. */
TgStatus TgAdviseOnTheorem(const TgRun *run, const TgProblem *problem);

#endif
