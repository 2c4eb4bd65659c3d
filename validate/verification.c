#include "validate/verification.h"

#include <math.h>

#include "expansion/series.h"

/* An interval is narrow below this share of what it is to confirm. */
static const double NARROW = 0.5;
/* Beyond this, intervals cost more than they add: the terms' own error widens them. */
enum { MOST_DIGITS = 10 };

typedef struct {
  double near, far, width; /* relative */
} Distance;

int TgDigitsToVerify(double error)
{
  return (int)fmax(TG_DEFAULT_INTERVAL_DIGITS, fmin(MOST_DIGITS, ceil(-log10(NARROW * error))));
}

/* Relative to the smallest that the true norm can be. Where that is 0, the far end says nothing. */
static void Include(double norm, TgInterval interval, Distance *distance)
{
  const double outside = fmax(interval.lo - norm, norm - interval.hi);
  if (outside > 0) distance->near = fmax(distance->near, outside / (interval.hi > 0 ? interval.hi : norm));
  const double reach = fmax(norm - interval.lo, interval.hi - norm);
  distance->far = fmax(distance->far, interval.lo > 0 ? reach / interval.lo : INFINITY);
  distance->width = fmax(distance->width, interval.lo > 0 ? interval.hi / interval.lo - 1 : INFINITY);
}

static Distance DistanceOf(const TgErrors *errors, const TgErrorIntervals *intervals)
{
  Distance distance = {0};
  Include(errors->u, intervals->u, &distance);
  Include(errors->omega, intervals->omega, &distance);
  Include(errors->p, intervals->p, &distance);
  return distance;
}

static double RefutedEstimate(Distance distance)
{
  return isfinite(distance.far) ? distance.far : 1 + distance.near;
}

double TgVerifyErrors(const TgErrorIntervals *intervals, TgErrors *errors)
{
  const Distance distance = DistanceOf(errors, intervals);
  if (errors->fe_error < distance.near) errors->fe_error = RefutedEstimate(distance);
  return distance.far;
}

static void Replace(double error, int row, TgEstimate *estimate)
{
  estimate->mesh[row] = error;
  estimate->is_verified[row] = true;
  estimate->solver[row] = estimate->floor[row] = 0;
}

/* A flow can be wrong and keep its norms, so they can only raise its estimate. */
static void VerifyFlow(const TgPlan *plan, const TgIntervals *intervals, const TgNorms *norms,
                       TgEstimate *estimate)
{
  Distance distance = {0};
  Include(norms->by_area.omega, intervals->omega_norm, &distance);
  if (!TgFieldIsZero(plan, norms->by_area.p)) Include(norms->by_area.p, intervals->p_norm, &distance);
  if (distance.near > TgEstimateTotal(estimate, 0))
    estimate->mesh[0] = isfinite(distance.far) ? distance.far : distance.near;
}

void TgVerify(const TgPlan *plan, const TgIntervals *intervals, double tolerance, const TgNorms *norms,
              TgEstimate *estimate)
{
  if (TgSeriesIsExact(plan->series)) return;
  VerifyFlow(plan, intervals, norms, estimate);
  for (int row = 1; row <= plan->order_count; row++) {
    const Distance distance = DistanceOf(&norms->errors[row - 1], &intervals->errors[row - 1]);
    const double estimated = estimate->own[row] = TgEstimateTotal(estimate, row);
    if (estimated < distance.near) Replace(RefutedEstimate(distance), row, estimate);
    else if (estimated > distance.far || distance.width <= NARROW * fmax(estimated, tolerance))
      Replace(distance.far, row, estimate);
  }
}
