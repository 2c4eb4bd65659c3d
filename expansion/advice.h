/* Which order of the series to use, with no finite elements.
 *
 * A tolerance is absolute, and limits what the bounds limit: the errors of velocity and vorticity, and
 * sqrt(3) times that of the flux.
 */
#ifndef TG_EXPANSION_ADVICE_H
#define TG_EXPANSION_ADVICE_H

#include "expansion/terms.h"

enum { TG_NO_ORDER = -1 };

typedef struct {
  bool within_theorem;
  /* The lowest order at which each bound meets the tolerance. TG_NO_ORDER outside the theorem too. */
  int by_bound, by_bound_sharp;
  /* The order whose next term is smallest, and that term's velocity norm: an estimate of its error. */
  int best_order;
  double best_error;
  bool still_improving; /* best_order is the last that was examined */
} TgOrderAdvice;

/* The largest eps at which order 0 meets the tolerance: by each bound, which stops at the theorem's limit;
 * and as estimated from the term of order 2. */
typedef struct {
  double by_bound, by_bound_sharp, estimated;
} TgReynoldsAdvice;

/* Sets best_order, best_error and still_improving, from a table that goes beyond order 0. */
void TgFindBestOrder(const TgTerms *terms, double eps, TgOrderAdvice *advice);

/* A table that reaches least_order, and passes the smallest term at each eps; or else the longest that takes
 * about a second and does not overflow. The series owns it. */
TgStatus TgChooseTerms(TgSeries *series, int least_order, int count, const double *eps,
                       const TgTerms **terms);

/* advice[count] for eps[count]. *last_order is the highest examined: TG_MAX_ORDER, unless a lower one settles
 * every eps, or the gap is so rough that higher terms would take seconds or overflow. */
TgStatus TgAdviseOrders(TgSeries *series, double tolerance, int count, const double *eps,
                        TgOrderAdvice *advice, int *last_order);

TgStatus TgAdviseOnReynolds(TgSeries *series, double tolerance, TgReynoldsAdvice *advice);

#endif
