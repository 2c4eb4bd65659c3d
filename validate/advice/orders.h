/* Which order of the series to use, with no finite elements: by the intervals, at any eps, and by the paper's
 * bounds.
 *
 * A tolerance is absolute, and limits what the bounds limit: the errors of velocity and vorticity, and
 * sqrt(3) times that of the flux.
 */
#ifndef TG_VALIDATE_ADVICE_ORDERS_H
#define TG_VALIDATE_ADVICE_ORDERS_H

#include "expansion/series.h"

enum { TG_NO_ORDER = -1 };

typedef struct {
  bool within_theorem;
  /* The lowest order at which each meets the tolerance. The bounds give TG_NO_ORDER outside the theorem too.
   */
  int by_bound, by_bound_sharp, by_interval;
  double error_by_interval; /* that order's upper end; for none, the least of any. NaN without intervals */
  TgBestOrder best;
  /* The highest examined: TG_MAX_ORDER, unless a lower one settles every eps, or the gap is so rough that
   * higher terms would take seconds or overflow. */
  int last_order;
} TgOrderAdvice;

/* The largest eps at which order 0 meets the tolerance: by each bound, which stops at the theorem's limit; as
 * estimated from the term of order 2; and of those at which intervals were tried, or NaN for none. */
typedef struct {
  double by_bound, by_bound_sharp, estimated, by_interval;
} TgReynoldsAdvice;

/* advice[count] for eps[count]. */
TgStatus TgAdvise(TgSeries *series, double tolerance, int count, const double *eps, TgOrderAdvice *advice,
                  TgReynoldsAdvice *reynolds);

#endif
