/* psi, the eddies and the separation points of a solve, read back from its tables. */
#ifndef TG_APP_OUTPUT_STORED_PATTERN_H
#define TG_APP_OUTPUT_STORED_PATTERN_H

#include "app/output/field_grid.h"
#include "validate/flow_pattern.h"

/* The eddies' lengths are in the units that are shown. */
typedef struct {
  const TgSubject *subject;
  const TgFieldGrid *grid;
  double *psi, Q;
  int eddy_count;
  TgEddy *eddies; /* the strongest first */
  TgTable *separations;
} TgStoredPattern;

/* Clear *flow even after a failure. */
TgStatus TgStoredPatternLoad(const TgSubject *subject, const TgFieldGrid *grid, TgStoredPattern *flow);
void TgStoredPatternClear(TgStoredPattern *flow);

#endif
