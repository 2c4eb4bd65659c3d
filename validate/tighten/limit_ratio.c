#include "validate/tighten/limit_ratio.h"

#include <math.h>

#include "expansion/constants.h"
#include "expansion/series.h"
#include "geometry/curve/curve.h"

const char *TgRegimeName(TgRegime regime)
{
  return regime == TG_REGIME_THIN ? "thin" : "ripple";
}

/* The integral over the fluid of the square of one quantity of one term. */
static double SquaredNorm(const TgTerms *terms, int order, TgQuantity quantity)
{
  double sum = 0;
  const double *c = terms->term[order / 2].coefficients[quantity], *h = terms->h;
  for (int panel = 0; panel < terms->panel_count; panel++)
    for (int node = 0; node < TG_PANEL_NODES; node++, h++) {
      const double area = (terms->breaks[panel + 1] - terms->breaks[panel]) * terms->rule->weights[node] * *h;
      for (int n = 0; n < order + 4; n++, c++) sum += area * *c * *c / (2 * n + 1);
    }
  return sum;
}

/* The limit of err_u / eps^(order + 2). */
static TgStatus LeadingError(TgSeries *series, TgRegime regime, int order, double *error)
{
  const int term = regime == TG_REGIME_THIN ? order + 2 : order;
  const TgTerms *terms;
  const TgStatus status = TgSeriesTerms(series, term, &terms);
  if (status) return status;
  if (regime == TG_REGIME_RIPPLE) *error = terms->term[term / 2].psi_xx_norm;
  else *error = sqrt(SquaredNorm(terms, term, TG_PSI_Y) + SquaredNorm(terms, term, TG_PSI_YY));
  return TG_OK;
}

TgStatus TgLimitRatio(const TgGap *gap, TgSpeeds speeds, TgRegime regime, int order, double radius,
                      double *ratio)
{
  TgSeries *series;
  TgEnclosure I1;
  double error;
  TgStatus status = TgSeriesCreate(gap, speeds, &series);
  if (!status) status = LeadingError(series, regime, order, &error);
  if (!status) status = TgGapIntegral(gap, 1, &I1);
  TgSeriesDestroy(series);
  if (status) return status;
  /* eqn:star:def2, where eps/r_k is small, over eps^(order + 2). */
  const double bound = sqrt(I1.value) * (fabs(speeds.bottom) + fabs(speeds.top)) /
                       pow(tg_universal_constants[order / 2].rho * radius, order + 2);
  *ratio = bound / error;
  return TG_OK;
}
