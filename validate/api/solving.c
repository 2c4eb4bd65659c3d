/* A study's solve, and the tables of a solution. */
#include <stdlib.h>
#include <string.h>

#include "validate/answers.h"
#include "validate/api/arguments.h"
#include "validate/api/result.h"
#include "validate/api/shared_rows.h"
#include "validate/api/study.h"
#include "validate/bound_columns.h"
#include "validate/columns.h"
#include "validate/forecast.h"
#include "validate/launch.h"
#include "validate/pattern_columns.h"
#include "validate/solution_state.h"

static TgStatus Solve(const TgStudy *study, TgGoal goal, TgSolution **solution)
{
  const TgProblem *const problem = &study->problem;
  TgSettings settings = problem->settings;
  settings.goal = goal;
  if (goal == TG_GOAL_FIELDS && !TgOptionGiven(study->request, "orders")) settings.order_count = 1;
  MPI_Comm comm = study->comm;
  int ranks = 1;
  if (comm != MPI_COMM_NULL) MPI_Comm_size(comm, &ranks);
  TgForecast forecast;
  TgStatus status = TgSolveForecast(problem->series, problem->eps.values[0], &settings, ranks, &forecast);
  if (comm != MPI_COMM_NULL) status = TgAgree(comm, status);
  else if (!status && settings.method != TG_METHOD_RITZ) {
    status = TgStartMpiForHost();
    comm = MPI_COMM_SELF;
  }
  if (!status) status = TgSolve(comm, problem->series, problem->eps.values[0], &settings, solution);
  if (*solution) {
    (*solution)->scales = problem->scales;
    (*solution)->tolerance = problem->tolerance;
  }
  return status;
}

TgStatus TgStudySolve(TgStudy *study, TgGoal goal, TgSolution **solution)
{
  static const TgRequest SOLVE = {
      {tg_one_eps_options, tg_order_options, tg_accuracy_options, tg_resolution_options, tg_mesh_options},
      TG_NEEDS_EPS};
  if (solution) *solution = NULL;
  if (!study || !solution) return TgRefuseNull();
  if (goal != TG_GOAL_FIELDS && goal != TG_GOAL_ERRORS)
    return TgFail(TG_BAD_INPUT, "goal: must be TG_GOAL_FIELDS or TG_GOAL_ERRORS");
  const bool has_ranks = study->comm != MPI_COMM_NULL;
  if (has_ranks && !TgMpiIsRunning())
    return TgFail(TG_BAD_INPUT, "there is a communicator, but MPI has been ended");
  const TgStatus own = TgStudyBegin(study, &SOLVE);
  const TgStatus status = has_ranks ? TgAgree(study->comm, own) : own;
  return own ? status : TgStudyEnd(study, status ? status : Solve(study, goal, solution));
}

/* ---- Tables ---- */

static TgStatus TabulateSummary(const TgSolution *solution, const TgComparison *comparison, TgResult **result)
{
  TgNamedRow row = {0};
  TgNameSummary(&row, solution->eps, &solution->summary);
  TgNameFlowIntervals(&row, TgSolutionIntervals(solution));
  TgNameQuantities(&row, TgSeriesChannel(solution->series), &comparison->models[0].quantities);
  return TgResultAppend(result, &row);
}

static TgStatus TabulateErrors(const TgSolution *solution, TgResult **result)
{
  TgCaseRow values = {0};
  TgNamedRow row = {0};
  TgNameCaseRow(&row, 0, TG_METHOD_AUTO, &values);
  TgStatus status = TgResultBegin(result, &row);
  for (int i = solution->first_wanted; i < solution->order_count && !status; i++) {
    status = TgSolutionRow(solution, solution->orders[i], &values);
    TgNameCaseRow(&row, solution->eps, solution->summary.method, &values);
    if (!status) status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus TabulateQuantities(const TgSolution *solution, const TgComparison *comparison,
                                   TgResult **result)
{
  TgStatus status = TG_OK;
  for (const TgFlowModel *model = comparison->models;
       model < comparison->models + comparison->count && !status; model++) {
    TgNamedRow row = {0};
    TgNameNumber(&row, "eps", solution->eps);
    TgNameModel(&row, model->order);
    TgNameQuantities(&row, TgSeriesChannel(solution->series), &model->quantities);
    TgNameRelativeErrors(&row, model->relative);
    status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus TabulateVerdict(const TgSolution *solution, const TgComparison *comparison, TgResult **result)
{
  if (solution->tolerance == 0)
    return TgFail(TG_BAD_INPUT, "a verdict needs a tolerance, which only TgStudySolve has");
  const TgVerdict verdict = TgJudge(comparison, &TgSeriesChannel(solution->series)->drive,
                                    solution->summary.fe_error, solution->tolerance);
  TgNamedRow row = {0};
  TgNameNumber(&row, "eps", solution->eps);
  TgNameVerdict(&row, &verdict);
  return TgResultAppend(result, &row);
}

static TgStatus TabulateSi(const TgSolution *solution, const TgComparison *comparison, TgResult **result)
{
  const TgStatus status = TgResultAddReynoldsSi(result, solution->series, solution->scales, solution->eps);
  if (status) return status;
  TgNamedRow row = {0};
  TgNameNumber(&row, "eps", solution->eps);
  TgNameModel(&row, TG_STOKES_MODEL);
  TgNameSiQuantities(&row, TgSeriesChannel(solution->series), solution->scales, solution->eps,
                     &comparison->models[0].quantities, solution->summary.p_norm);
  return TgResultAppend(result, &row);
}

static TgStatus TabulatePattern(const TgSolution *solution, bool of_eddies, TgResult **result)
{
  TgFlowPattern pattern = {0};
  TgNamedRow row = {0};
  if (of_eddies) TgNameEddy(&row, &(TgEddy){0}, solution->scales, solution->eps);
  else TgNameSeparation(&row, &(TgSeparation){0}, solution->scales, solution->eps);
  TgStatus status = TgSolutionAgree(solution, TgResultBegin(result, &row));
  if (!status) status = TgSolutionPattern(solution, &pattern);
  for (int i = 0; i < (of_eddies ? pattern.eddy_count : pattern.separation_count) && !status; i++) {
    if (of_eddies) TgNameEddy(&row, &pattern.eddies[i], solution->scales, solution->eps);
    else TgNameSeparation(&row, &pattern.separations[i], solution->scales, solution->eps);
    status = TgResultAppend(result, &row);
  }
  TgFlowPatternClear(&pattern);
  return status;
}

static const struct {
  const char *name;
  TgStatus (*make)(const TgSolution *solution, const TgComparison *comparison, TgResult **result);
} COMPARISONS[] = {{"summary", TabulateSummary},
                   {"quantities", TabulateQuantities},
                   {"verdict", TabulateVerdict},
                   {"si", TabulateSi}};

TgStatus TgSolutionTable(const TgSolution *solution, const char *name, TgResult **result)
{
  if (result) *result = NULL;
  if (!solution || !name || !result) return TgRefuseNull();
  if (!strcmp(name, "errors")) return TgResultFinish(result, TabulateErrors(solution, result));
  if (!strcmp(name, "eddies") || !strcmp(name, "separations"))
    return TgResultFinish(result, TabulatePattern(solution, !strcmp(name, "eddies"), result));
  for (size_t i = 0; i < sizeof COMPARISONS / sizeof *COMPARISONS; i++) {
    if (strcmp(COMPARISONS[i].name, name) != 0) continue;
    TgComparison comparison;
    const TgStatus status = TgSolutionCompare(solution, &comparison);
    return TgResultFinish(result, status ? status : COMPARISONS[i].make(solution, &comparison, result));
  }
  return TgFail(
      TG_BAD_INPUT,
      "there is no table %.60s, but there are summary,errors,quantities,verdict,si,eddies,separations", name);
}
