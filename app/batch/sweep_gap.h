/* The files that describe a sweep's channel, so that its report can be drawn from the folder alone. */
#ifndef TG_APP_BATCH_SWEEP_GAP_H
#define TG_APP_BATCH_SWEEP_GAP_H

#include "app/batch/tables.h"

/* geometry.json; gap.csv (x,h,bottom); and sweep.json, with the keys format_version, gap and bottom
 * (formulas; no bottom for y = 0), v0, v1, dp or flux, violations (the number of rows that violate a bound)
 * and, where h exceeds 1, rescaled: {h_max, gap, eps}. */
TgStatus TgWriteSweepGap(const char *folder, TgResults results);

#endif
