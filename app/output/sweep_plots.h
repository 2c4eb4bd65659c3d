/* The two pictures of a sweep. They run over eps, with a curve for each order; or, if there is one eps, over
 * the order. */
#ifndef TG_REPORTS_SWEEP_PLOTS_H
#define TG_REPORTS_SWEEP_PLOTS_H

#include "app/output/stored_sweep.h"

/* errors.svg and .png: the three error norms, their fitted slopes, and the a priori bounds. */
TgStatus TgDrawErrors(const TgStoredSweep *sweep, const char *folder);

/* ladder.svg and .png: the error of velocity, the computable bound and the a priori bound, with their ratios.
 */
TgStatus TgDrawLadder(const TgStoredSweep *sweep, const char *folder);

/* gap.svg and .png: the two walls, from gap.csv. */
TgStatus TgDrawGap(const char *folder);

#endif
