#include "expansion/advice.h"

#include <math.h>

#include "expansion/constants.h"
#include "expansion/series.h"

/* The tables to try in turn, each to an order that lets the one before it be judged. */
static const int TABLE_ORDERS[] = {6, 12, 24, TG_MAX_ORDER + 2};

/* A table's cost goes as its panels times the cube of its order. This much is about a second's worth. */
static const double MOST_WORK = 1e7;

/* The terms wobble: they have passed their smallest once this many have been larger. */
enum { RISING_TERMS = 4 };

void TgFindBestOrder(const TgTerms *terms, double eps, TgOrderAdvice *advice)
{
  long double smallest = INFINITY;
  for (int order = 0; order < terms->max_order; order += 2) {
    const long double next = powl(eps, order + 2) * terms->term[order / 2 + 1].velocity_norm;
    if (order > 0 && !(next < smallest)) continue;
    smallest = next;
    advice->best_order = order;
  }
  advice->best_error = (double)smallest;
  advice->still_improving = advice->best_order == terms->max_order - 2;
}

static bool SettlesEveryEps(const TgTerms *terms, int count, const double *eps)
{
  for (int i = 0; i < count; i++) {
    TgOrderAdvice advice = {0};
    TgFindBestOrder(terms, eps[i], &advice);
    if (advice.best_order + 2 + 2 * RISING_TERMS > terms->max_order) return false;
  }
  return true;
}

TgStatus TgChooseTerms(TgSeries *series, int least_order, int count, const double *eps, const TgTerms **terms)
{
  const TgStatus status = TgSeriesTerms(series, TABLE_ORDERS[0], terms);
  for (size_t i = 1; !status && i < sizeof TABLE_ORDERS / sizeof *TABLE_ORDERS; i++) {
    const TgTerms *longer;
    if ((*terms)->max_order >= least_order && SettlesEveryEps(*terms, count, eps)) break;
    if ((*terms)->panel_count * pow(TABLE_ORDERS[i], 3) > MOST_WORK) break;
    if (TgSeriesTerms(series, TABLE_ORDERS[i], &longer)) break;
    *terms = longer;
  }
  return status;
}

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

TgStatus TgAdviseOrders(TgSeries *series, double tolerance, int count, const double *eps,
                        TgOrderAdvice *advice, int *last_order)
{
  const TgTerms *terms;
  double limit = 0;
  TgStatus status = TgChooseTerms(series, 0, count, eps, &terms);
  if (!status) status = TgSeriesTheoremLimit(series, &limit);
  if (!status) *last_order = terms->max_order - 2;
  /* The largest eps needs the most r_k, which then serve the others. */
  for (int i = count - 1; !status && i >= 0; i--) {
    const int lowest = TgSeriesIsExact(series) ? 0 : TG_NO_ORDER;
    advice[i] =
        (TgOrderAdvice){.within_theorem = eps[i] <= limit, .by_bound = lowest, .by_bound_sharp = lowest};
    TgFindBestOrder(terms, eps[i], &advice[i]);
    if (!advice[i].within_theorem) continue;
    status = LowestBySharpBound(series, terms, tolerance, eps[i], &advice[i].by_bound_sharp);
    if (!status) status = LowestByBound(series, *last_order, tolerance, eps[i], &advice[i].by_bound);
  }
  return status;
}

/* The a priori bound if terms is NULL. */
static TgStatus ReynoldsBound(TgSeries *series, const TgTerms *terms, double eps, long double *bound)
{
  long double bound_p;
  return terms ? TgSeriesSharpBound(series, terms, eps, 0, bound)
               : TgSeriesAPrioriBounds(series, eps, 0, bound, &bound_p);
}

/* Both bounds grow like a power of eps below 3, so these steps come down to the answer from above. The last
 * one goes just past it. */
static TgStatus LargestEps(TgSeries *series, const TgTerms *terms, double tolerance, double limit,
                           double *eps)
{
  long double bound = 0;
  TgStatus status = TG_OK;
  for (*eps = limit; *eps > 0; *eps = (double)(*eps * cbrtl(tolerance / bound) * (1 - 1e-9))) {
    status = ReynoldsBound(series, terms, *eps, &bound);
    if (status || bound <= tolerance) break;
  }
  return status;
}

TgStatus TgAdviseOnReynolds(TgSeries *series, double tolerance, TgReynoldsAdvice *advice)
{
  *advice = (TgReynoldsAdvice){INFINITY, INFINITY, INFINITY};
  if (TgSeriesIsExact(series)) return TG_OK;
  const TgTerms *terms;
  double limit = 0;
  TgStatus status = TgSeriesTerms(series, 2, &terms);
  if (!status) status = TgSeriesTheoremLimit(series, &limit);
  if (!status) status = LargestEps(series, NULL, tolerance, limit, &advice->by_bound);
  if (!status) status = LargestEps(series, terms, tolerance, limit, &advice->by_bound_sharp);
  if (!status) advice->estimated = sqrt(tolerance) / sqrt(terms->term[1].velocity_norm);
  return status;
}
