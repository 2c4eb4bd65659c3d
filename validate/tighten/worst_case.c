#include "validate/tighten/worst_case.h"

#include <math.h>

#include "base/parallel/parallel.h"
#include "expansion/series.h"
#include "text/number.h"
#include "text/status.h"

enum { TRIAL_DIGITS = 3, WINNER_DIGITS = 6 };

static const double TRUSTED_ERROR = 0.01;

/* In local heights. For a much longer gap TgSolveFlow would rely on the series alone, and confirm nothing. */
static const double LONGEST_GAP = 400;

static TgStatus CreateSeries(MPI_Comm comm, const TgLadder *ladder, TgSeries **series)
{
  TgGap *gap = NULL;
  TgStatus status = TgGapCreateFormula(ladder->formula, &gap);
  if (!status) status = TgSeriesCreate(gap, ladder->speeds, series);
  TgGapDestroy(gap);
  return TgAgree(comm, status);
}

/* Fills in the trial from its eps. May be TG_INACCURATE. */
static TgStatus Solve(MPI_Comm comm, TgSeries *series, TgSolveSettings settings, TgTrial *trial,
                      TgFlowSummary *summary)
{
  const int order = settings.orders[0];
  long double bound, bound_p;
  TgSolution *solution = NULL;
  TgStatus status = TgAgree(comm, TgSeriesAPrioriBounds(series, trial->eps, order, &bound, &bound_p));
  if (!status) status = TgSolveFlow(comm, series, trial->eps, &settings, &solution);
  TgOrderErrors errors;
  if (solution && !TgSolutionOrder(solution, order, &errors)) {
    *trial = (TgTrial){trial->eps, (double)bound, errors.u, errors.fe_error};
    *summary = solution->summary;
  }
  TgSolutionDestroy(solution);
  return status;
}

/* Geometrically, from just inside the theorem down to the longest gap, each eps with three digits. */
static TgStatus SpaceRungs(TgSeries *series, double max_eps, TgLadder *ladder)
{
  double limit;
  const TgEnclosure *integrals;
  TgStatus status = TgSeriesTheoremLimit(series, &limit);
  if (!status) status = TgSeriesIntegrals(series, &integrals);
  if (status) return status;
  const double top = fmin(0.99 * limit, max_eps), bottom = fmin(integrals[0].value / LONGEST_GAP, top / 2);
  for (int i = 0; i < TG_LADDER_RUNGS; i++)
    ladder->trials[i].eps = TgRounded(top * pow(bottom / top, i / (TG_LADDER_RUNGS - 1.0)), 3);
  ladder->trials[0].eps = fmin(ladder->trials[0].eps, max_eps);
  return TG_OK;
}

static TgStatus Climb(MPI_Comm comm, double max_eps, int order, TgLadder *ladder)
{
  const TgSolveSettings settings = {
      .orders = &order, .order_count = 1, .goal = TG_GOAL_ERRORS, .digits = TRIAL_DIGITS};
  TgSeries *series = NULL;
  TgStatus status = CreateSeries(comm, ladder, &series);
  if (!status) status = TgAgree(comm, SpaceRungs(series, max_eps, ladder));
  for (int i = 0; i < TG_LADDER_RUNGS && !status; i++) {
    TgFlowSummary summary;
    status = Solve(comm, series, settings, &ladder->trials[i], &summary);
    if (status == TG_INACCURATE) status = TG_OK; /* its fe_error decides whether it can win */
  }
  TgSeriesDestroy(series);
  return status;
}

static TgStatus ChooseWinner(TgWorstCase *worst)
{
  double smallest = INFINITY;
  for (TgRegime regime = 0; regime < TG_REGIME_COUNT; regime++)
    for (int i = 0; i < TG_LADDER_RUNGS; i++) {
      const TgTrial trial = worst->ladders[regime].trials[i];
      if (!(trial.fe_error < TRUSTED_ERROR && trial.bound / trial.err_u < smallest)) continue;
      smallest = trial.bound / trial.err_u;
      worst->regime = regime;
      worst->winner = trial;
    }
  return isfinite(smallest) ? TG_OK
                            : TgFail(TG_FAILED, "no trial of order %d could be trusted", worst->order);
}

static TgStatus Confirm(MPI_Comm comm, TgWorstCase *worst)
{
  const TgSolveSettings settings = {.orders = &worst->order,
                                    .order_count = 1,
                                    .method = TG_METHOD_DEFECT,
                                    .goal = TG_GOAL_ERRORS,
                                    .digits = WINNER_DIGITS};
  TgSeries *series = NULL;
  TgStatus status = CreateSeries(comm, &worst->ladders[worst->regime], &series);
  if (!status) status = Solve(comm, series, settings, &worst->winner, &worst->solve);
  TgSeriesDestroy(series);
  return status;
}

TgStatus TgFindWorstCase(MPI_Comm comm, TgSearchEffort effort, double max_eps, int order, TgWorstCase *worst)
{
  *worst = (TgWorstCase){.order = order};
  TgStatus status = TG_OK;
  for (TgRegime regime = 0; regime < TG_REGIME_COUNT && !status; regime++) {
    status = TgSearchShapes(comm, effort, regime, order, &worst->ladders[regime]);
    if (!status) status = Climb(comm, max_eps, order, &worst->ladders[regime]);
  }
  if (!status) status = ChooseWinner(worst);
  if (!status) status = Confirm(comm, worst);
  return status;
}
