/* From -profile and the options that go with it to a problem's gap and eps. */
#ifndef TG_VALIDATE_PROBLEM_PROFILE_OPTIONS_H
#define TG_VALIDATE_PROBLEM_PROFILE_OPTIONS_H

#include "validate/problem/problem.h"

/* Refuses the options that need -profile, if that is not given. */
TgStatus TgCheckProfileOptions(const TgOptions *options);

/* As TgReadWalls. other is the curve that a formula or a polygon gives for the side with no table, or NULL.
 */
TgStatus TgReadMeasuredChannel(const TgOptions *options, const TgCurve *other, bool other_is_gap,
                               TgProblem *problem);

/* As TgCheckEpsSource, for walls from a table. */
TgStatus TgCheckProfileUnits(const TgOptions *options, const TgProblem *problem);

/* Whether the problem's eps is its profile's own. */
bool TgEpsIsFromProfile(const TgProblem *problem);

#endif
