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

/* ---- The Ritz solve behind them, refined until they are narrow enough ---- */

typedef struct {
  TgSeries *series;
  double eps;
  int order_count;
  const int *orders;
  int first_wanted; /* the orders before this one get a few digits, whatever the goal */
  TgGoal goal;
  int digits; /* of an error's interval, from end to end; or of the flow's fields, from the middle */
} TgEnclosureRequest;

typedef struct {
  TgRitz *ritz;
  int start_order;
  double height; /* of the gap, at its largest */
  TgRitzRow rows[TG_RITZ_MOST_ROWS];
  long double radii[TG_RITZ_MOST_ROWS][TG_RITZ_MEASURES]; /* the true measure is this near the row's value */
} TgEnclosedFlow;

/* All of *flow holds also on TG_INACCURATE. The caller destroys flow->ritz, also after a failure. */
TgStatus TgEncloseFlow(const TgEnclosureRequest *request, TgEnclosedFlow *flow);

/* The largest radius over its value: of the flow's four fields in row 0, and of the three norms in others. */
double TgEnclosedError(const TgEnclosedFlow *flow, int row);

/* Of the orders that are wanted. */
void TgEnclosedIntervals(const TgEnclosureRequest *request, const TgEnclosedFlow *flow,
                         TgIntervals *intervals);

#endif
