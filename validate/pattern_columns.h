/* The rows of separations.csv and eddies.csv. */
#ifndef TG_VALIDATE_PATTERN_COLUMNS_H
#define TG_VALIDATE_PATTERN_COLUMNS_H

#include "text/named.h"
#include "validate/flow_pattern.h"
#include "validate/units.h"

static inline const char *TgSeparationKind(const TgSeparation *point)
{
  return point->reattaches ? "reattachment" : "separation";
}

static inline const char *TgEddyTurn(const TgEddy *eddy)
{
  return eddy->psi > eddy->rim ? "anticlockwise" : "clockwise";
}

/* These add x_m and y_m where the walls have lengths. */
void TgNameSeparation(TgNamedRow *row, const TgSeparation *point, TgScales scales, double eps);
void TgNameEddy(TgNamedRow *row, const TgEddy *eddy, TgScales scales, double eps);

#endif
