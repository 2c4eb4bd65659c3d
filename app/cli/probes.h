/* The points of -probes: a table with the columns x and s = y/h. */
#ifndef TG_APP_CLI_PROBES_H
#define TG_APP_CLI_PROBES_H

#include "study/options.h"

/* In the file's order. x is as written, so any real number, and 0 <= s <= 1. */
typedef struct {
  size_t count;
  double *x, *s;
} TgProbes;

/* There are none if -probes is not given. Clear them even after a failure. Not collective. */
TgStatus TgProbesRead(const TgOptions *options, TgProbes *probes);
void TgProbesClear(TgProbes *probes);

#endif
