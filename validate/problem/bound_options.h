/* What -digits, -tolerance and -orders mean where there is no mesh. */
#ifndef TG_VALIDATE_PROBLEM_BOUND_OPTIONS_H
#define TG_VALIDATE_PROBLEM_BOUND_OPTIONS_H

#include "validate/problem/problem.h"

/* Of the intervals; 0 unless -digits is given, which is refused for walls that have none. */
TgStatus TgReadIntervalDigits(const TgOptions *options, const TgProblem *problem, int *digits);
/* Refuses a tolerance that only a mesh could judge. */
TgStatus TgCheckMeshFreeTolerance(const TgProblem *problem);

/* Whether -tolerance is a percentage. To bound, a bare number is absolute. */
bool TgToleranceIsRelative(const TgOptions *options);
/* For a verdict without a mesh. Unless -orders is given, none below the highest is left out, so that the
 * lowest good one is found. */
TgOrders TgOrdersToCompare(const TgOptions *options, const TgProblem *problem);

#endif
