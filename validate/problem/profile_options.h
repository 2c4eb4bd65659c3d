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

/* Whether a caller gave "gap", "top" or "bottom" as samples. They are fitted as a table is, but not scaled.
 */
bool TgIsSampled(const TgOptions *options);
TgStatus TgReadSampledChannel(const TgOptions *options, const TgCurve *other, bool other_is_gap,
                              TgProblem *problem);
/* "gap" or "top", whichever has the samples of the upper side. */
const char *TgSampledUpperName(const TgOptions *options);

/* Adds the warnings about a fit, if there is one, to the problem's cautions. */
void TgCautionOfFit(const TgOptions *options, TgProblem *problem);

/* As TgCheckEpsSource, for walls from a table. */
TgStatus TgCheckProfileUnits(const TgOptions *options, const TgProblem *problem);

/* Whether the problem's eps is its profile's own. */
bool TgEpsIsFromProfile(const TgProblem *problem);

#endif
