#include "validate/advice/orders.h"

#include <math.h>
#include <stdlib.h>

#include "base/progress.h"
#include "base/status.h"
#include "expansion/series.h"
#include "text/number.h"
#include "validate/solve/intervals.h"

/* The next term gives an order's error to within this factor. Past the best order, a few more are tried. */
static const double ESTIMATE_SLACK = 10;
enum { ORDERS_PAST_BEST = 4 };
/* The search for Reynolds' largest eps ends once the error is this near the tolerance. It does not go past
 * the eps that were asked about unless the term of order 2 is below this share of the flow there. */
static const double NEAR_ENOUGH = 0.97, LARGEST_CORRECTION = 0.3;
enum { MOST_TRIALS = 8 };

/* highs[k] for the orders 2k <= last; NaN where there are no intervals. It fails only if it is cancelled. */
static TgStatus UpperEnds(TgSeries *series, double eps, int last, double *highs)
{
  int orders[TG_MAX_ORDER / 2 + 1];
  for (int k = 0; k <= last / 2; k++) orders[k] = 2 * k;
  TgIntervals intervals;
  const TgStatus status = TgSeriesIntervals(series, eps, last / 2 + 1, orders, 0, &intervals);
  for (int k = 0; k <= last / 2; k++) {
    const TgErrorIntervals *const e = &intervals.errors[k];
    highs[k] = status && status != TG_INACCURATE
                   ? NAN
                   : fmax(fmax(e->u.hi, e->omega.hi), sqrt(3) * fmax(e->Q.hi, -e->Q.lo));
  }
  return status ? TgProgressPoll() : TG_OK;
}

static TgStatus LowestOrder(TgSeries *series, const TgAdvice *advice, int best_order, TgIntervalAdvice *row)
{
  const TgTerms *terms;
  TgStatus status = TgSeriesTerms(series, advice->last_order + 2, &terms);
  if (status) return status;
  int last = 0;
  while (last < advice->last_order && last < best_order + ORDERS_PAST_BEST &&
         ESTIMATE_SLACK * powl(row->eps, last + 2) * terms->term[last / 2 + 1].velocity_norm >
             advice->tolerance)
    last += 2;
  double highs[TG_MAX_ORDER / 2 + 1];
  status = UpperEnds(series, row->eps, last, highs);
  for (int k = 0; k <= last / 2 && row->order == TG_NO_ORDER; k++) {
    row->error = fmin(row->error, highs[k]);
    if (highs[k] <= advice->tolerance) row->order = 2 * k;
  }
  return status;
}

/* An eps that is reported is one that was tried, so it is kept short. */
enum { EPS_DIGITS = 3 };

/* Reynolds' error grows about as eps^2. */
static TgStatus LargestEps(TgSeries *series, double largest_asked, TgAdvice *advice)
{
  const TgTerms *terms;
  TgStatus status = TgSeriesTerms(series, 2, &terms);
  if (status) return status;
  const double thick = sqrt(LARGEST_CORRECTION * terms->term[0].velocity_norm / terms->term[1].velocity_norm);
  const double most = fmax(largest_asked, TgRounded(thick, EPS_DIGITS));
  double eps = fmin(most, TgRounded(advice->reynolds.estimated, EPS_DIGITS)), high = 0;
  for (int trial = 0; trial < MOST_TRIALS && !status && !isnan(high); trial++) {
    status = UpperEnds(series, eps, 0, &high);
    if (high <= advice->tolerance) advice->reynolds_eps = fmax(advice->reynolds_eps, eps);
    if (high <= advice->tolerance && (eps == most || high >= NEAR_ENOUGH * advice->tolerance)) break;
    eps = fmin(most, TgRounded(eps * sqrt((1 + NEAR_ENOUGH) / 2 * advice->tolerance / high), EPS_DIGITS));
  }
  return status;
}

TgStatus TgAdviceCompute(TgSeries *series, double tolerance, int count, const double *eps, TgAdvice *advice)
{
  *advice = (TgAdvice){.tolerance = tolerance,
                       .count = count,
                       .by_bounds = calloc((size_t)count + 1, sizeof(TgOrderAdvice)),
                       .by_intervals = calloc((size_t)count + 1, sizeof(TgIntervalAdvice)),
                       .reynolds_eps = NAN};
  if (!advice->by_bounds || !advice->by_intervals) return TgOutOfMemory();
  TgStatus status = TgAdviseOrders(series, tolerance, count, eps, advice->by_bounds, &advice->last_order);
  if (!status) status = TgAdviseOnReynolds(series, tolerance, &advice->reynolds);
  if (!status) status = TgSeriesTheoremLimit(series, &advice->limit);
  double largest = 0;
  for (int i = 0; i < count && !status; i++) {
    advice->by_intervals[i] = (TgIntervalAdvice){eps[i], TG_NO_ORDER, NAN};
    status = LowestOrder(series, advice, advice->by_bounds[i].best_order, &advice->by_intervals[i]);
    largest = fmax(largest, eps[i]);
  }
  if (TgSeriesIsExact(series)) advice->reynolds_eps = INFINITY;
  else if (!status) status = LargestEps(series, largest, advice);
  return status;
}

void TgAdviceClear(TgAdvice *advice)
{
  free(advice->by_bounds);
  free(advice->by_intervals);
  *advice = (TgAdvice){0};
}
