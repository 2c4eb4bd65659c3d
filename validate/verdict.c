#include "validate/verdict.h"

#include <math.h>

#include "validate/rows.h"

static double Worst(TgRelativeErrors errors)
{
  return fmax(fmax(fmax(fabs(errors.Q), fabs(errors.dp)), fmax(fabs(errors.load), fabs(errors.drag))),
              errors.p);
}

/* A load may be a small difference of large pressures, and is then less certain than they are. Where a corner
 * makes Stokes' extremes infinite, Reynolds' give the size. */
static double LoadDoubt(const TgQuantities *stokes, const TgQuantities *reynolds, double doubt)
{
  const double range = fmax(stokes->p_max - stokes->p_min, reynolds->p_max - reynolds->p_min);
  return doubt * fmax(1, range / fabs(stokes->load));
}

static TgJudgement Judge(const TgComparison *comparison, TgRelativeErrors errors, double fe_error,
                         double tolerance)
{
  const double doubt = TG_ESTIMATE_SLACK * fe_error, load = fabs(errors.load);
  const double load_doubt =
      LoadDoubt(&comparison->models[0].quantities, &comparison->models[1].quantities, doubt);
  errors.load = NAN;
  const double others = Worst(errors);
  if (fmax(others - doubt, load - load_doubt) > tolerance) return TG_MISSES;
  return fmax(others + doubt, load + load_doubt) <= tolerance ? TG_MEETS : TG_UNDECIDED;
}

TgVerdict TgJudge(const TgComparison *comparison, const TgDrive *drive, double fe_error, double tolerance)
{
  const TgFlowModel *const reynolds = &comparison->models[1], *const last =
                                                                  &comparison->models[comparison->count - 1];
  TgVerdict verdict = {.tolerance = tolerance,
                       .reynolds = reynolds->relative,
                       .worst = Worst(reynolds->relative),
                       .judgement = Judge(comparison, reynolds->relative, fe_error, tolerance),
                       .lowest_order = -1,
                       .lowest_worst = NAN,
                       .highest_order = last->order};
  *(drive->kind == TG_DRIVE_FLUX ? &verdict.reynolds.Q : &verdict.reynolds.dp) = NAN;
  for (const TgFlowModel *model = last; model >= reynolds; model--) {
    if (Judge(comparison, model->relative, fe_error, tolerance) != TG_MEETS) continue;
    verdict.lowest_order = model->order;
    verdict.lowest_worst = Worst(model->relative);
  }
  return verdict;
}

double TgToleranceCrossing(const double eps[2], const double worst[2], double tolerance)
{
  return eps[0] * pow(eps[1] / eps[0], log(tolerance / worst[0]) / log(worst[1] / worst[0]));
}
