/* Brings a comparison that release 2 stored up to today's definitions, with no finite elements. */
#ifndef TG_VALIDATE_FLOW_UPGRADE_H
#define TG_VALIDATE_FLOW_UPGRADE_H

#include "validate/flow/quantities.h"

/* Release 2 had no size of the pressure, and took the drag for a period cut at x = 0. */
bool TgComparisonIsOutdated(const TgComparison *comparison);

/* False for corners under a given flux: the size of the pressure's error then needs a new solve. */
bool TgComparisonCanBeUpgraded(const TgChannel *channel);

/* The summary is the stored one. Not collective. */
TgStatus TgUpgradeComparison(TgSeries *series, double eps, const TgFlowSummary *summary,
                             TgComparison *comparison);

#endif
