/* geometry.json: the numbers of a gap that the bounds are made of, with their enclosures. */
#ifndef TG_APP_BATCH_GEOMETRY_FILE_H
#define TG_APP_BATCH_GEOMETRY_FILE_H

#include "app/batch/tables.h"

/* h_max where that exceeds 1, and otherwise 1. The gap h/h_max at eps h_max is the same channel. */
double TgSweepRescaling(TgResults sweep);
/* That channel as {h_max, gap, eps}, or NULL if h does not exceed 1. Neither reads the outcomes. */
json_t *TgSweepRescaled(TgResults sweep);

/* study is that of the sweep, whose outcomes are not read. */
TgStatus TgWriteGeometry(const char *folder, TgStudy *study, TgResults sweep);

#endif
