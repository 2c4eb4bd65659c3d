/* The pictures of a sweep. The first two run over eps, with a curve for each order; or, if there is one eps,
 * over the order. */
#ifndef TG_APP_OUTPUT_SWEEP_PLOTS_H
#define TG_APP_OUTPUT_SWEEP_PLOTS_H

#include "app/output/stored_sweep.h"
#include "app/output/subject.h"

/* errors: the error norms that are finite, their fitted slopes, and the a priori bounds. */
TgStatus TgDrawErrors(const TgSubject *subject, const TgStoredSweep *sweep);

/* ladder: the error of velocity, and above it the interval's end, the computable bound and the a priori
 * bound, as far as there are any; with their ratios. Nothing is drawn if there is none. */
TgStatus TgDrawLadder(const TgSubject *subject, const TgStoredSweep *sweep);

/* gap: the two walls, from gap.csv. */
TgStatus TgDrawGap(const TgSubject *subject);

/* All three. For a wall with corners, `errors` shows Reynolds' relative errors. */
TgStatus TgDrawSweep(const TgSubject *subject);

#endif
