/* The pictures of a sweep. Errors run over eps, with a curve for each order; or, if there is one eps,
 * over the order. */
#ifndef TG_APP_OUTPUT_SWEEP_PLOTS_H
#define TG_APP_OUTPUT_SWEEP_PLOTS_H

#include "app/output/stored_sweep.h"
#include "app/output/subject.h"

/* ladder: the error of velocity, and above it the interval's end, the computable bound and the a priori
 * bound, as far as there are any; with their ratios. Nothing is drawn if there is none. */
TgStatus TgDrawLadder(const TgSubject *subject, const TgStoredSweep *sweep);

/* gap: the two walls, from gap.csv. */
TgStatus TgDrawGap(const TgSubject *subject);

/* Those two, and errors: the error norms that are finite, their fitted slopes, and the a priori bounds; or,
 * for a wall with corners, Reynolds' relative errors. */
TgStatus TgDrawSweep(const TgSubject *subject);

#endif
