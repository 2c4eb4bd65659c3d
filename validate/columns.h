/* The rows of flux.csv, errors.csv, summary.json, separations.csv and eddies.csv. Each function appends the
 * same names whatever the values. */
#ifndef TG_VALIDATE_COLUMNS_H
#define TG_VALIDATE_COLUMNS_H

#include "expansion/series.h"
#include "text/named.h"
#include "validate/flow_pattern.h"
#include "validate/rows.h"
#include "validate/units.h"

void TgNameFluxTerm(TgNamedRow *row, int order, TgFluxTerm term);
void TgNameSummary(TgNamedRow *row, double eps, const TgSummary *summary);
void TgNameCaseRow(TgNamedRow *row, double eps, TgMethod method, const TgCaseRow *values);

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
