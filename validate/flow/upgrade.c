#include "validate/flow/upgrade.h"

#include <math.h>

#include "expansion/series.h"
#include "validate/flow/verdict.h"

/* The Ritz solve then has six digits. */
static const double RITZ_TOLERANCE = 1e-3;

bool TgComparisonIsOutdated(const TgComparison *comparison)
{
  return comparison->count > 0 && isnan(comparison->models->quantities.p_size);
}

bool TgComparisonCanBeUpgraded(const TgChannel *channel)
{
  return channel->drive.kind == TG_DRIVE_DP || TgServes(channel, TG_TOOL_RITZ);
}

/* From a relative error, which has no cancellation, where there is one. */
static double Difference(double relative, double model, double stokes)
{
  return isnan(relative) ? model - stokes : relative * stokes;
}

static TgStatus UpgradeModel(TgSeries *series, double eps, const TgQuantities *stokes, TgFlowModel *model)
{
  const TgStatus status = TgSeriesQuantities(series, eps, model->order, &model->quantities);
  model->Q_error = Difference(model->relative.Q, model->quantities.Q, stokes->Q);
  model->dp_error = Difference(model->relative.dp, model->quantities.dp, stokes->dp);
  model->p_error = isnan(model->relative.p) ? 0 : model->relative.p * stokes->p_rms;
  return status;
}

/* Under a pressure drop the sizes need the integral of p x, which was not stored. Between smooth walls the
 * Ritz solve finds them. *doubt is the relative one in Stokes' size. */
static TgStatus SizeByRitz(TgSeries *series, double eps, TgComparison *comparison, double *doubt)
{
  TgOrders orders = {.count = comparison->count - 1};
  for (int i = 0; i < orders.count; i++) orders.values[i] = comparison->models[i + 1].order;
  TgMeshFreeFlow flow;
  const TgStatus status =
      TgCompareWithoutMesh(series, eps, &orders, RITZ_TOLERANCE, &flow, &(TgGuarantee){.order = 0});
  if (status) return status;
  comparison->models->quantities.p_size = flow.comparison.models->quantities.p_size;
  for (int i = 1; i < comparison->count && TgSeriesChannel(series)->drive.kind == TG_DRIVE_FLUX; i++)
    comparison->models[i].p_error = flow.comparison.models[i].p_error;
  *doubt = flow.summary.fe_error;
  return TG_OK;
}

/* With corners, or where that fails, Reynolds' integral stands in for it. That is wrong by at most the rms of
 * Reynolds' error times the spread of x. Returns the relative doubt in the size. */
static double SizeByReynolds(const TgFluidShape *shape, TgComparison *comparison)
{
  TgQuantities *const stokes = &comparison->models[0].quantities;
  const TgFlowModel *const reynolds = &comparison->models[1];
  const double excess = pow(reynolds->quantities.p_size, 2) - pow(reynolds->quantities.p_rms, 2);
  const double square = fmax(pow(stokes->p_rms, 2) + excess, pow(stokes->dp, 2) / 12);
  stokes->p_size = sqrt(square);
  return fabs(stokes->dp) * sqrt(shape->variance) * reynolds->p_error / square;
}

TgStatus TgUpgradeComparison(TgSeries *series, double eps, const TgFlowSummary *summary,
                             TgComparison *comparison)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  const TgFluidShape shape = TgFluidShapeOf(channel);
  TgQuantities *const stokes = &comparison->models->quantities;
  stokes->drag -= stokes->dp * shape.bottom_rise;
  stokes->drag_top = stokes->dp * shape.area - stokes->drag;
  stokes->p_size = stokes->p_rms = summary->p_norm / sqrt(shape.area);
  TgStatus status = TG_OK;
  for (int i = 1; i < comparison->count && !status; i++)
    status = UpgradeModel(series, eps, stokes, &comparison->models[i]);
  double doubt = 0;
  if (status) return status;
  if (stokes->dp != 0 && SizeByRitz(series, eps, comparison, &doubt) != TG_OK) {
    doubt = SizeByReynolds(&shape, comparison);
    for (int i = 1; i < comparison->count && channel->drive.kind == TG_DRIVE_FLUX; i++)
      comparison->models[i].p_error = NAN;
  }
  TgRelateModels(series, summary, comparison);
  /* It scales the error, and so shifts it by only this much. */
  comparison->doubt.p = fmax(comparison->doubt.p, doubt * comparison->models[1].relative.p);
  return TG_OK;
}
