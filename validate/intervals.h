/* Intervals that hold the true errors of the series, at any eps, with no mesh and no MPI.
 *
 * Each is a theorem evaluated in floating point: the identity of Prager and Synge, widened for quadrature and
 * for the terms' own error. docs/enclosures.md has the proofs.
 */
#ifndef TG_VALIDATE_INTERVALS_H
#define TG_VALIDATE_INTERVALS_H

#include "validate/error_intervals.h"

enum { TG_DEFAULT_INTERVAL_DIGITS = 2, TG_MOST_INTERVAL_DIGITS = 12 };

/* Narrows the intervals of each order (even, ascending) until its width is below 10^-digits; with no orders,
 * those of the flow. digits = 0 is the default. On TG_INACCURATE they are wider, and still true. Not
 * collective. It reports progress, and can be cancelled, through base/progress.h. */
TgStatus TgSeriesIntervals(TgSeries *series, double eps, int order_count, const int *orders, int digits,
                           TgIntervals *intervals);

#endif
