/* From the options of tg_speed_options to what drives the flow. */
#ifndef TG_VALIDATE_PROBLEM_DRIVE_OPTIONS_H
#define TG_VALIDATE_PROBLEM_DRIVE_OPTIONS_H

#include "validate/problem/problem.h"

/* Sets the channel's drive and statement, and the viscosity, once the walls and eps are read. */
TgStatus TgReadDrive(const TgOptions *options, TgProblem *problem);

/* Refuses a channel that nothing drives, unless both speeds are given as 0. */
TgStatus TgCheckDriven(const TgOptions *options, TgProblem *problem);

#endif
