#include "expansion/bounds.h"

#include <float.h>
#include <math.h>

#include "base/status.h"
#include "expansion/constants.h"
#include "expansion/series_state.h"
#include "geometry/channel.h"

/* Lets a gap whose maximum is 1 on paper exceed it by round-off. */
static const double HEIGHT_SLACK = 1e-12;

/* A formula that misses itself at the seam by round-off is still covered, while that is this far below the
 * bound. */
static const double SEAM_SHARE = 1e-6;

TgStatus TgSeriesIntegrals(TgSeries *series, const TgEnclosure **integrals)
{
  TgStatus status = TG_OK;
  for (int m = 1; !status && !series->has_integrals && m <= 3; m++)
    status = TgGapIntegral(series->input.channel.gap, m, &series->integrals[m - 1]);
  series->has_integrals = !status;
  *integrals = series->integrals;
  return status;
}

TgStatus TgSeriesRadii(TgSeries *series, int max_k, const TgEnclosure **radii)
{
  *radii = series->radii;
  TgStatus status = TgCheckOrder(2 * max_k, TG_MAX_ORDER);
  if (status || max_k < series->radius_count) return status;
  status = TgGapRadii(series->input.channel.gap, max_k, series->radii);
  series->radius_count = status ? 0 : max_k + 1;
  return status;
}

double TgTheoremScale(const TgGap *gap)
{
  const double h_max = TgCurveMaximum(gap).value;
  return h_max > 1 + HEIGHT_SLACK ? h_max : 1;
}

const char *TgTheoremObstacle(const TgChannel *channel)
{
  if (TgChannelHasCorners(channel)) return "the paper's bounds need smooth walls";
  if (!TgChannelHasFlatBottom(channel)) return "the paper's bounds are proved for a flat lower wall only";
  return TgChannelIsPapers(channel) ? NULL : "the paper's bounds are proved only without a pressure drop";
}

TgStatus TgSeriesTheoremLimit(TgSeries *series, double *largest_eps)
{
  const TgGap *const gap = series->input.channel.gap;
  *largest_eps = 0;
  if (TgTheoremObstacle(&series->input.channel) || TgTheoremScale(gap) > 1) return TG_OK;
  const TgEnclosure *radii;
  const TgStatus status = TgSeriesRadii(series, 0, &radii);
  if (status) return status;
  const double range = radii[0].lower / 3;
  if (TgSeamMismatch(&series->seam, range) <= DBL_EPSILON) *largest_eps = range;
  return TG_OK;
}

double TgTheoremPressureFactor(const TgGap *gap)
{
  const double h_0 = TgCurveMinimum(gap).lower;
  return fmax(9 / sqrt(h_0), 9 / (4 * h_0 * sqrt(h_0)));
}

TgStatus TgSeriesAPrioriBounds(TgSeries *series, double eps, int order, long double *bound,
                               long double *bound_p)
{
  *bound = *bound_p = 0;
  TgStatus status = TgCheckOrder(order, TG_MAX_ORDER);
  if (!status && !(eps > 0 && isfinite(eps)))
    status = TgFail(TG_BAD_INPUT, "eps is %g; it must be positive and finite", eps);
  if (!status && TgTheoremObstacle(&series->input.channel)) *bound = *bound_p = NAN;
  if (status || isnan(*bound) || TgSeriesIsExact(series)) return status;

  const int k = order / 2;
  const TgEnclosure *integrals, *radii;
  status = TgSeriesIntegrals(series, &integrals);
  if (!status) status = TgSeriesRadii(series, k, &radii);
  if (status) return status;

  /* Each enclosure gives the end that makes the bound larger. */
  const TgSpeeds V = series->input.channel.drive.speeds;
  const long double I1 = integrals[0].upper, I3 = integrals[2].upper, r = radii[k].lower;
  const long double rho = tg_universal_constants[k].rho, theta = tg_universal_constants[k].theta;
  *bound = (fabsl(V.bottom) + fabsl(V.top)) * (sqrtl(I1) + theta * eps / r * sqrtl(I3)) *
           powl(eps / (rho * r), order + 2);
  const long double r_sum = radii[k].upper + 1 / r;
  *bound_p = TgTheoremPressureFactor(series->input.channel.gap) * r_sum * r_sum * *bound;
  return TG_OK;
}

/* A bound below the range of doubles is still not 0. */
static double RoundBound(const TgSeries *series, long double bound)
{
  return bound < DBL_MIN && !TgSeriesIsExact(series) ? DBL_MIN : (double)bound;
}

TgStatus TgSeriesBoundsAmong(TgSeries *series, double eps, int order, int highest, TgBounds *bounds)
{
  long double bound, bound_p, bound_sharp = 0;
  double largest_eps;
  const TgTerms *terms;
  *bounds = (TgBounds){NAN, NAN, NAN, false};
  TgStatus status = TgSeriesAPrioriBounds(series, eps, order, &bound, &bound_p);
  if (status || TgTheoremObstacle(&series->input.channel)) return status;
  status = TgSeriesTheoremLimit(series, &largest_eps);
  if (!status) status = TgSeriesTermsBeyond(series, highest, &terms);
  if (!status) status = TgSeriesSharpBound(series, terms, eps, order, &bound_sharp);
  if (status) return status;
  *bounds = (TgBounds){.bound = RoundBound(series, bound),
                       .bound_sharp = RoundBound(series, bound_sharp),
                       .bound_p = RoundBound(series, bound_p),
                       .within_theorem =
                           eps <= largest_eps && TgSeriesSeamError(series, eps) <= SEAM_SHARE * bound_sharp};
  return TG_OK;
}

TgStatus TgSeriesBounds(TgSeries *series, double eps, int order, TgBounds *bounds)
{
  if (!series || !bounds)
    return TgFail(TG_BAD_INPUT, "TgSeriesBounds: the series or the place for the bounds is NULL");
  return TgSeriesBoundsAmong(series, eps, order, order, bounds);
}
