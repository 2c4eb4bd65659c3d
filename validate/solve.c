/* TgSolve: plan, solve, estimate, summarize. */
#include "base/status.h"
#include "fem/collective.h"
#include "fem/integrals.h"
#include "validate/forecast.h"
#include "validate/refinement.h"
#include "validate/solution_state.h"

#include <math.h>
#include <stdlib.h>

/* On a given mesh the series is taken as far as it helps. */
static const double BEST_ACCURACY = 1e-13;

static TgStatus Plan(TgSeries *series, double eps, const TgSettings *settings, double accuracy,
                     TgSolution *solution)
{
  TgDifferencesDestroy(&solution->differences);
  solution->differences = (TgDifferences){0};
  TgStatus status = TgPlanCreate(series, eps, settings, accuracy, &solution->plan);
  if (!status) status = TgDifferencesCreate(&solution->plan, &solution->differences);
  return TgAgree(solution->comm, status);
}

static TgStatus SumSeries(TgSolution *solution)
{
  TgStatus status = TgNormsIntegrate(&solution->differences, NULL, &solution->level.norms);
  if (!status) status = TgEstimateFromBounds(&solution->plan, &solution->level.norms, &solution->estimate);
  return TgAgree(solution->comm, status);
}

static bool DefectIsNegligible(const TgSolution *solution, double tolerance)
{
  for (int row = 0; row <= solution->plan.order_count; row++)
    if (TgRowIsGoal(&solution->plan, row) && !(solution->estimate.mesh[row] <= tolerance / 2)) return false;
  return true;
}

/* The plan only expects the bounds to be small enough. Where they are not, it is made again, more strictly.
 */
static TgStatus PlanAndSolve(TgSeries *series, double eps, const TgSettings *settings, TgSolution *solution)
{
  const bool fixed = TgSettingsFixMesh(settings);
  const double tolerance = TgSettingsTolerance(settings);
  double accuracy = fixed ? BEST_ACCURACY : tolerance;
  TgStatus status = Plan(series, eps, settings, accuracy, solution);
  while (!status && solution->plan.method == TG_METHOD_SERIES) {
    status = SumSeries(solution);
    if (status) return status;
    if (DefectIsNegligible(solution, tolerance))
      return TgJudgeEstimate(&solution->plan, &solution->estimate, tolerance, "of round-off");
    accuracy *= 1e-4;
    status = Plan(series, eps, settings, accuracy, solution);
  }
  if (status) return status;
  if (fixed)
    return TgSolveOnGivenMesh(solution->comm, &solution->differences, settings, &solution->level,
                              &solution->estimate);
  return TgSolveToTolerance(solution->comm, &solution->differences, tolerance, &solution->level,
                            &solution->estimate);
}

static TgStatus CheckRange(const TgSolution *solution)
{
  const TgSummary *const summary = &solution->summary;
  if (!isfinite(summary->Q + summary->omega_norm + summary->p_norm + summary->shear_bottom +
                summary->fe_error))
    return TgFail(TG_FAILED, "eps = %g: the flow is outside the range of doubles", solution->plan.eps);
  for (int i = 0; i < solution->plan.order_count; i++) {
    const TgErrors *const errors = &solution->level.norms.errors[i];
    if (!isfinite(errors->u + errors->omega + errors->p + errors->Q +
                  TgEstimateTotal(&solution->estimate, i + 1)))
      return TgFail(TG_FAILED,
                    "eps = %g: the error of order %d is outside the range of doubles; ask for lower orders",
                    solution->plan.eps, errors->order);
  }
  return TG_OK;
}

static TgStatus Summarize(TgSolution *solution)
{
  const TgPlan *const plan = &solution->plan;
  const TgLevel *const level = &solution->level;
  TgSummary *const summary = &solution->summary;
  *summary = (TgSummary){.Q = level->norms.Q,
                         .omega_norm = level->norms.by_area.omega,
                         .p_norm = level->norms.by_area.p,
                         .shear_bottom = TgSeriesBottomShear(plan),
                         .fe_error = TgEstimateTotal(&solution->estimate, 0),
                         .method = plan->method,
                         .series_order = plan->order == TG_NO_SERIES ? -1 : plan->order,
                         .unknowns = level->unknowns,
                         .iterations = level->iterations};
  TgStatus status = TG_OK;
  if (level->flow) {
    summary->across = level->mesh->resolution.across;
    summary->along = level->mesh->resolution.along;
    summary->shear_bottom += (double)(plan->scale * TgFlowBottomShear(level->flow));
    status = TgFlowFluxSpread(level->flow, &summary->flux_spread);
    summary->flux_spread = (double)(plan->scale * summary->flux_spread);
  }
  return status ? status : CheckRange(solution);
}

TgStatus TgSolve(MPI_Comm comm, TgSeries *series, double eps, const TgSettings *settings,
                 TgSolution **solution)
{
  static const TgSettings DEFAULTS = {0};
  int started = 0, ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (!solution || !series)
    return TgFail(TG_BAD_INPUT, "TgSolve: the series or the place for the solution is NULL");
  *solution = NULL;
  if (!started || ended) return TgFail(TG_BAD_INPUT, "TgSolve: MPI is not running; call MPI_Init first");
  if (!settings) settings = &DEFAULTS;
  const double start = MPI_Wtime();

  TgSolution *const result = calloc(1, sizeof *result);
  TgStatus status = TgAgree(comm, result ? TgSettingsCheck(eps, settings) : TgOutOfMemory());
  if (status) {
    free(result);
    return status;
  }
  MPI_Comm_dup(comm, &result->comm);
  status = PlanAndSolve(series, eps, settings, result);
  if (status == TG_OK || status == TG_INACCURATE) {
    const TgStatus summarized = Summarize(result);
    if (summarized) status = summarized;
  }
  result->summary.seconds = MPI_Wtime() - start;
  MPI_Bcast(&result->summary.seconds, 1, MPI_DOUBLE, 0, result->comm);
  if (status == TG_OK || status == TG_INACCURATE) *solution = result;
  else TgSolutionDestroy(result);
  return status;
}

void TgSolutionDestroy(TgSolution *solution)
{
  if (!solution) return;
  TgLevelDestroy(&solution->level);
  TgDifferencesDestroy(&solution->differences);
  MPI_Comm_free(&solution->comm);
  free(solution);
}
