/* Intervals that hold the true errors of the series, at any eps, with no mesh and no MPI.
 *
 * Each is a theorem evaluated in floating point: the identity of Prager and Synge, widened for quadrature and
 * for the terms' own error. docs/enclosures.md has the proofs.
 */
#ifndef TG_VALIDATE_SOLVE_INTERVALS_H
#define TG_VALIDATE_SOLVE_INTERVALS_H

#include "ritz/ritz.h"
#include "validate/solve/route.h"

typedef struct {
  double lo, hi;
} TgInterval;

/* Of the norms of TgOrderErrors. Q and dp are Stokes minus series, with sign; the one that is given is [0,
 * 0].
 */
typedef struct {
  int order;
  TgInterval u, omega, p, Q, dp;
  double width; /* the largest (hi - lo)/hi of the norms, and for Q, (hi - lo)/u.hi */
} TgErrorIntervals;

typedef struct {
  TgInterval Q, dp, omega_norm, p_norm; /* of the Stokes flow */
  int order_count;
  TgErrorIntervals errors[TG_MAX_ORDER / 2 + 1];
} TgIntervals;

enum { TG_DEFAULT_INTERVAL_DIGITS = 2, TG_MOST_INTERVAL_DIGITS = 12 };

/* Narrows the intervals of each order (even, ascending) until its width is below 10^-digits; with no orders,
 * those of the flow. digits = 0 is the default. On TG_INACCURATE they are wider, and still true. Not
 * collective. It reports progress, and can be cancelled, through base/progress.h. */
TgStatus TgSeriesIntervals(TgSeries *series, double eps, int order_count, const int *orders, int digits,
                           TgIntervals *intervals);

#endif
