/* The tables of a flow's walls and eddies. The caller destroys *result, also after a failure. */
#ifndef TG_VALIDATE_API_FLOW_TABLES_H
#define TG_VALIDATE_API_FLOW_TABLES_H

#include "validate/flow/pattern.h"

/* walls.csv. Collective. */
TgStatus TgTabulateWalls(const TgSolution *solution, TgResult **result);

/* eddies.csv or separations.csv, of a pattern that has been found. */
TgStatus TgTabulatePattern(const TgSolution *solution, const TgFlowPattern *pattern, bool of_eddies,
                           TgResult **result);

#endif
