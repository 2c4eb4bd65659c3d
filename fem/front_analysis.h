/* Which nodes each front of fronts.h has, and how much room their numbers need. */
#ifndef TG_FEM_FRONT_ANALYSIS_H
#define TG_FEM_FRONT_ANALYSIS_H

#include "fem/fronts.h"

typedef struct {
  int32_t *position;                         /* [node]: in the order of elimination */
  size_t factor_size, largest, most_stacked; /* floats; rows of a front; doubles */
} TgFrontSizes;

/* Sets the fronts, their order and their indices. The caller frees the positions, also after a failure. */
TgStatus TgFrontsAnalyze(const TgPieces *pieces, TgFronts *fronts, TgFrontSizes *sizes);

#endif
