/* The slopes of a sweep's cases. */
#ifndef TG_APP_BATCH_SLOPES_H
#define TG_APP_BATCH_SLOPES_H

#include "app/batch/case.h"
#include "validate/slopes.h"

/* Fits rows[row] of the first max_points cases in which it is trusted. The cases ascend in eps. */
TgSlopes TgSlopesFit(int count, const TgCase *cases, const TgOutcome *outcomes, int row, int max_points);

#endif
