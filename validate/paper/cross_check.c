#include "validate/paper/cross_check.h"

#include <math.h>

static double RelativeDifference(double a, double b)
{
  return a == b ? 0 : fabs(a - b) / fmax(a, b);
}

static double DifferenceOverAllowed(TgErrors a, TgErrors b)
{
  const double difference = fmax(RelativeDifference(a.u, b.u),
                                 fmax(RelativeDifference(a.omega, b.omega), RelativeDifference(a.p, b.p)));
  return difference / (3 * (a.fe_error + b.fe_error) + 1e-9);
}

void TgCrossCheckAdd(TgCrossCheck *check, double eps, const TgCaseRow *row, const TgCaseRow *direct)
{
  /* The intervals start from the series too, so a wrong term would only make them excuse the difference. */
  const TgCaseRow alone = TgRowUnchecked(direct);
  if (!TgRowIsTrusted(&alone)) return;
  const double share = DifferenceOverAllowed(TgRowUnchecked(row).errors, alone.errors);
  check->compared++;
  check->disagreeing += share > 1;
  if (share <= check->worst) return;
  check->worst = share;
  check->worst_eps = eps;
  check->worst_order = direct->errors.order;
}
