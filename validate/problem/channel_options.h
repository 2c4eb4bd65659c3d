/* From the options of tg_gap_options to two walls and their lengths. */
#ifndef TG_VALIDATE_PROBLEM_CHANNEL_OPTIONS_H
#define TG_VALIDATE_PROBLEM_CHANNEL_OPTIONS_H

#include "validate/problem/problem.h"

/* Sets the problem's channel, with nothing to drive it; its profile, the height of its scales, and own_eps.
 */
TgStatus TgReadWalls(const TgOptions *options, TgProblem *problem);

/* Refuses walls whose lengths leave eps unclear, or contradict -eps. The walls themselves never depend on it.
 */
TgStatus TgCheckEpsSource(const TgOptions *options, const TgProblem *problem);

/* Whether a wall comes from a table. */
bool TgIsMeasured(const TgOptions *options);

/* Whether the gap is that of -a, given or by default. */
bool TgHasSineGap(const TgOptions *options);

#endif
