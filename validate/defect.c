#include "validate/defect.h"

#include "expansion/series.h"

#include <math.h>

/* With z the wall's slope, u = V tail(z) and the speed is u sqrt(1 + z^2). */
static TgWallMotion WallMotion(void *context, const TgNode *node)
{
  const TgPlan *const plan = ((const TgDefect *)context)->plan;
  const TgSpeeds speeds = TgSeriesSpeeds(plan->series);
  const long double V = (node->wall == TG_TOP_WALL ? speeds.top : speeds.bottom) / plan->scale;
  if (plan->order == TG_NO_SERIES) return (TgWallMotion){(double)V, 0};

  const double z = plan->eps * TgNodeSlope(node), z_X = plan->eps * plan->eps * TgNodeBend(node);
  const long double u = V * TgWallSpeedTail(z, plan->order),
                    u_z = V * TgWallSpeedTailDerivative(z, plan->order);
  return (TgWallMotion){(double)(u * sqrt(1 + z * z)), (double)((u_z + u * z / (1 + z * z)) * z_X)};
}

static void Force(void *context, double x, double s, double f[2])
{
  TgBlendGroup value;
  TgBlendEvaluate(((const TgDefect *)context)->force, x, 1, &s, &value);
  f[0] = value.at[0];
  f[1] = value.at[1];
}

TgStatus TgDefectCreate(const TgPlan *plan, TgDefect *defect, TgStokesProblem *problem)
{
  *defect = (TgDefect){.plan = plan};
  const TgDrive drive = TgSeriesChannel(plan->series)->drive;
  *problem = (TgStokesProblem){.wall = WallMotion, .context = defect, .drive = drive.kind};
  if (plan->order == TG_NO_SERIES) {
    problem->drive_value = (double)(drive.value / plan->scale);
    return TG_OK;
  }
  const TgStatus status = TgBlendCreate(plan->terms, plan->order, 1, &defect->force);
  if (status) return status;

  /* In fem's variables, the second equation is divided by eps. */
  const double eps = plan->eps, S = (double)(powl(eps, plan->order + 2) / plan->scale);
  TgBlendAdd(defect->force, 0, 0, plan->order, TG_PSI_XXY, S);
  TgBlendAdd(defect->force, 0, 1, plan->order, TG_PSI_XYY, -S / eps);
  TgBlendAdd(defect->force, 0, 1, plan->order, TG_PSI_XXX, -S * eps);
  if (plan->order > 0) TgBlendAdd(defect->force, 0, 1, plan->order - 2, TG_PSI_XXX, -S / eps);
  problem->force = Force;
  return TG_OK;
}

void TgDefectDestroy(TgDefect *defect)
{
  TgBlendDestroy(defect->force);
}
