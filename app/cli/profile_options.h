/* From -profile and the options that go with it to a problem's gap and eps. */
#ifndef TG_APP_CLI_PROFILE_OPTIONS_H
#define TG_APP_CLI_PROFILE_OPTIONS_H

#include "app/cli/problem.h"

/* Refuses the options that need -profile, if that is not given. */
TgStatus TgCheckProfileOptions(const TgOptions *options);

/* Sets the problem's profile, gap and viscosity, and its eps unless -eps is given. */
TgStatus TgReadProfileGap(const TgOptions *options, TgProblem *problem, TgGap **gap);

/* Whether the problem's eps is its profile's own. */
bool TgEpsIsFromProfile(const TgProblem *problem);

#endif
