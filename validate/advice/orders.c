#include "validate/advice/orders.h"

#include <math.h>

#include "expansion/constants.h"
#include "text/number.h"
#include "text/status.h"
#include "validate/solve/intervals.h"

/* ---- The lowest order ---- */

static TgStatus LowestBySharpBound(TgSeries *series, const TgTerms *terms, double tolerance, double eps,
                                   int *lowest)
{
  TgStatus status = TG_OK;
  for (int order = 0; !status && *lowest == TG_NO_ORDER && order < terms->max_order; order += 2) {
    long double bound = TgSharpBoundInterior(terms, eps, order);
    if (bound <= tolerance) status = TgSeriesSharpBound(series, terms, eps, order, &bound);
    if (bound <= tolerance) *lowest = order;
  }
  return status;
}

/* r_k falls with k, and each new one is costly. So an order is tried only if the last one known allows it. */
static TgStatus LowestByBound(TgSeries *series, int last_order, double tolerance, double eps, int *lowest)
{
  const TgSpeeds V = TgSeriesSpeeds(series);
  const TgEnclosure *radii;
  TgStatus status = TgSeriesRadii(series, 0, &radii);
  for (int k = 0, known = 0; !status && *lowest == TG_NO_ORDER && 2 * k <= last_order; k++) {
    const long double ratio = eps / (tg_universal_constants[k].rho * radii[known].upper);
    long double bound = (fabs(V.bottom) + fabs(V.top)) * powl(ratio, 2 * k + 2), bound_p;
    if (bound > tolerance) continue;
    status = TgSeriesAPrioriBounds(series, eps, 2 * k, &bound, &bound_p);
    known = k;
    if (bound <= tolerance) *lowest = 2 * k;
  }
  return status;
}

/* The next term gives an order's error to within this factor. Past the best order, a few more are tried. */
static const double ESTIMATE_SLACK = 10;
enum { ORDERS_PAST_BEST = 4 };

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

static TgStatus LowestByIntervals(TgSeries *series, const TgTerms *terms, double tolerance, double eps,
                                  TgOrderAdvice *advice)
{
  int last = 0;
  while (last < advice->last_order && last < advice->best.order + ORDERS_PAST_BEST &&
         ESTIMATE_SLACK * powl(eps, last + 2) * terms->term[last / 2 + 1].velocity_norm > tolerance)
    last += 2;
  double highs[TG_MAX_ORDER / 2 + 1];
  const TgStatus status = UpperEnds(series, eps, last, highs);
  for (int k = 0; k <= last / 2 && advice->by_interval == TG_NO_ORDER; k++) {
    advice->error_by_interval = fmin(advice->error_by_interval, highs[k]);
    if (highs[k] <= tolerance) advice->by_interval = 2 * k;
  }
  return status;
}

/* ---- Reynolds' largest eps ---- */

/* By the a priori bound if terms is NULL, and else by the computable one. Both grow like a power of eps below
 * 3, so these steps come down to the answer from above. The last one goes just past it. */
static TgStatus LargestByBound(TgSeries *series, const TgTerms *terms, double tolerance, double *eps)
{
  long double bound = 0, bound_p;
  TgStatus status = TgSeriesTheoremLimit(series, eps);
  for (; !status && *eps > 0; *eps = (double)(*eps * cbrtl(tolerance / bound) * (1 - 1e-9))) {
    status = terms ? TgSeriesSharpBound(series, terms, *eps, 0, &bound)
                   : TgSeriesAPrioriBounds(series, *eps, 0, &bound, &bound_p);
    if (bound <= tolerance) break;
  }
  return status;
}

/* The search for Reynolds' largest eps ends once the error is this near the tolerance. It does not go past
 * the eps that were asked about unless the term of order 2 is below this share of the flow there. */
static const double NEAR_ENOUGH = 0.97, LARGEST_CORRECTION = 0.3;
enum { MOST_TRIALS = 8 };
/* An eps that is reported is one that was tried, so it is kept short. */
enum { EPS_DIGITS = 3 };

/* Reynolds' error grows about as eps^2. */
static TgStatus LargestByIntervals(TgSeries *series, const TgTerms *terms, double tolerance,
                                   double largest_asked, TgReynoldsAdvice *advice)
{
  TgStatus status = TG_OK;
  const double thick = sqrt(LARGEST_CORRECTION * terms->term[0].velocity_norm / terms->term[1].velocity_norm);
  const double most = fmax(largest_asked, TgRounded(thick, EPS_DIGITS));
  double eps = fmin(most, TgRounded(advice->estimated, EPS_DIGITS)), high = 0;
  for (int trial = 0; trial < MOST_TRIALS && !status && !isnan(high); trial++) {
    status = UpperEnds(series, eps, 0, &high);
    if (high <= tolerance) advice->by_interval = fmax(advice->by_interval, eps);
    if (high <= tolerance && (eps == most || high >= NEAR_ENOUGH * tolerance)) break;
    eps = fmin(most, TgRounded(eps * sqrt((1 + NEAR_ENOUGH) / 2 * tolerance / high), EPS_DIGITS));
  }
  return status;
}

static TgStatus AdviseOnReynolds(TgSeries *series, double tolerance, double largest_asked,
                                 TgReynoldsAdvice *advice)
{
  const TgTerms *terms;
  TgStatus status = TgSeriesTerms(series, 2, &terms);
  if (status) return status;
  *advice = (TgReynoldsAdvice){.estimated = sqrt(tolerance) / sqrt(terms->term[1].velocity_norm),
                               .by_interval = NAN};
  status = LargestByBound(series, NULL, tolerance, &advice->by_bound);
  if (!status) status = LargestByBound(series, terms, tolerance, &advice->by_bound_sharp);
  return status ? status : LargestByIntervals(series, terms, tolerance, largest_asked, advice);
}

TgStatus TgAdvise(TgSeries *series, double tolerance, int count, const double *eps, TgOrderAdvice *advice,
                  TgReynoldsAdvice *reynolds)
{
  const TgTerms *terms;
  const int lowest = TgSeriesIsExact(series) ? 0 : TG_NO_ORDER;
  double limit = 0, largest = 0;
  TgStatus status = TgChooseTerms(series, 0, count, eps, &terms);
  if (!status) status = TgSeriesTheoremLimit(series, &limit);
  /* The largest eps needs the most r_k, which then serve the others. */
  for (int i = count - 1; !status && i >= 0; i--) {
    TgOrderAdvice *const row = &advice[i];
    *row =
        (TgOrderAdvice){eps[i] <= limit,     lowest, lowest, TG_NO_ORDER, NAN, TgFindBestOrder(terms, eps[i]),
                        terms->max_order - 2};
    largest = fmax(largest, eps[i]);
    status = LowestByIntervals(series, terms, tolerance, eps[i], row);
    if (!row->within_theorem) continue;
    if (!status) status = LowestBySharpBound(series, terms, tolerance, eps[i], &row->by_bound_sharp);
    if (!status) status = LowestByBound(series, row->last_order, tolerance, eps[i], &row->by_bound);
  }
  *reynolds = (TgReynoldsAdvice){INFINITY, INFINITY, INFINITY, INFINITY};
  return status || TgSeriesIsExact(series) ? status : AdviseOnReynolds(series, tolerance, largest, reynolds);
}
