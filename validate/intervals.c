#include "validate/intervals.h"

#include "base/status.h"
#include "validate/enclosure.h"
#include "validate/settings.h"

#include <math.h>

/* Returns the solve's status, unless an interval does not fit in doubles. */
static TgStatus CheckRange(const TgEnclosureRequest *request, const TgIntervals *intervals, TgStatus status)
{
  for (int i = 0; i < intervals->order_count; i++) {
    const TgErrorIntervals *const errors = &intervals->errors[i];
    if (!isfinite(errors->width))
      return TgFail(TG_FAILED,
                    "eps = %g: the error of order %d is outside the range of doubles; ask for lower orders",
                    request->eps, errors->order);
    if (!status && errors->width > 0 && fmin(errors->p.lo, fmin(errors->u.lo, errors->omega.lo)) == 0)
      status = TgFail(
          TG_INACCURATE,
          "eps = %g: the error of order %d is too small for a double; its interval holds, but starts at 0",
          request->eps, errors->order);
  }
  return status;
}

TgStatus TgSeriesIntervals(TgSeries *series, double eps, int order_count, const int *orders, int digits,
                           TgIntervals *intervals)
{
  if (!series || !intervals)
    return TgFail(TG_BAD_INPUT, "TgSeriesIntervals: the series or the place for the intervals is NULL");
  if (digits < 0 || digits > TG_MOST_INTERVAL_DIGITS)
    return TgFail(TG_BAD_INPUT, "digits %d: must be from 1 to %d", digits, TG_MOST_INTERVAL_DIGITS);
  TgStatus status = TgSettingsCheck(eps, &(TgSettings){.orders = orders, .order_count = order_count});
  if (status) return status;
  const TgEnclosureRequest request = {series,
                                      eps,
                                      order_count,
                                      orders,
                                      .goal = order_count ? TG_GOAL_ERRORS : TG_GOAL_FIELDS,
                                      .digits = digits ? digits : TG_DEFAULT_INTERVAL_DIGITS};
  TgEnclosedFlow flow;
  status = TgEncloseFlow(&request, &flow);
  if (status == TG_OK || status == TG_INACCURATE) {
    TgEnclosedIntervals(&flow, order_count, orders, intervals);
    status = CheckRange(&request, intervals, status);
  }
  TgRitzDestroy(flow.ritz);
  return status;
}
