/* A study's solve, and the tables of a solution. */
#include <stdlib.h>
#include <string.h>

#include "base/parallel/parallel.h"
#include "validate/answers.h"
#include "validate/api/arguments.h"
#include "validate/api/flow_tables.h"
#include "validate/api/result.h"
#include "validate/api/solved_tables.h"
#include "validate/api/study.h"
#include "validate/bound_columns.h"
#include "validate/columns.h"
#include "validate/flow/loads.h"
#include "validate/problem/rough_advice.h"
#include "validate/solve/solution.h"

static TgSolveSettings SettingsOf(const TgStudy *study, TgGoal goal)
{
  TgSolveSettings settings = study->problem.settings;
  settings.goal = goal;
  return settings;
}

/* Rank 0 alone seeks a cutoff. */
static TgStatus Advise(const TgStudy *study, TgStatus status)
{
  int rank = 0;
  if (study->comm != MPI_COMM_NULL) MPI_Comm_rank(study->comm, &rank);
  return rank ? status : TgAdviseOnMesh(&study->problem, TgStudyRanks(study), status);
}

TgStatus TgStudyCheckSolve(TgStudy *study, TgGoal goal)
{
  const TgProblem *const problem = &study->problem;
  const TgSolveSettings settings = SettingsOf(study, goal);
  TgForecast forecast;
  const TgStatus status = TgAgree(study->comm, TgSolveForecast(problem->series, problem->eps.values[0],
                                                               &settings, TgStudyRanks(study), &forecast));
  study->has_room = !status;
  return Advise(study, status);
}

static TgStatus Solve(TgStudy *study, TgGoal goal, TgSolution **solution)
{
  const TgProblem *const problem = &study->problem;
  const TgSolveSettings settings = SettingsOf(study, goal);
  MPI_Comm comm = study->comm;
  TgStatus status = study->has_room ? TG_OK : TgStudyCheckSolve(study, goal);
  if (!status && settings.method != TG_METHOD_RITZ) status = TgStudyStartMpi(study, &comm);
  if (status) return status;
  status = TgSolveFlow(comm, problem->series, problem->eps.values[0], &settings, solution);
  if (*solution) {
    (*solution)->scales = problem->scales;
    (*solution)->tolerance = problem->tolerance;
  }
  return Advise(study, status);
}

TgStatus TgStudySolve(TgStudy *study, TgGoal goal, TgSolution **solution)
{
  static const TgOption REYNOLDS_ALONE[] = {{"orders", "LIST", "0", ""}, {0}};
  if (solution) *solution = NULL;
  if (!study || !solution) return TgRefuseNull();
  if (goal != TG_GOAL_FIELDS && goal != TG_GOAL_ERRORS)
    return TgFail(TG_BAD_INPUT, "goal: must be TG_GOAL_FIELDS or TG_GOAL_ERRORS");
  const TgRequest request = {{tg_one_eps_options, tg_order_options, tg_accuracy_options,
                              tg_resolution_options, tg_mesh_options,
                              goal == TG_GOAL_FIELDS ? REYNOLDS_ALONE : NULL},
                             TG_NEEDS_EPS};
  const TgStatus status = TgStudyBeginTogether(study, &request);
  return status ? status : TgStudyEnd(study, Solve(study, goal, solution));
}

/* ---- Tables ---- */

/* As in summary.json: without the bounds, which may cost more than the solve. */
static TgStatus TabulateNorms(const TgSolution *solution, TgResult **result)
{
  TgStatus status = TG_OK;
  for (int i = solution->first_wanted; i < solution->order_count && !status; i++) {
    TgNamedRow row = {0};
    TgNameNorms(&row, &solution->errors[i]);
    TgNameNumber(&row, "fe_error", solution->errors[i].fe_error);
    status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus TabulateSummary(const TgSolution *solution, const TgSolvedCase *solved, TgResult **result)
{
  TgNamedRow row = {0};
  TgNameSummary(&row, solution->eps, &solution->summary);
  TgNameFlowIntervals(&row, TgSolutionIntervals(solution));
  TgNameQuantities(&row, solved->channel, &solved->comparison->models[0].quantities);
  TgStatus status = TgResultAppend(result, &row);
  if (!status) status = TgTabulateValues(solved, *result);
  if (!status && solved->tolerance > 0) status = TgTabulateVerdict(solved, TgResultPlace(*result, "verdict"));
  return status ? status : TabulateNorms(solution, TgResultPlace(*result, "errors"));
}

static TgStatus TabulateErrors(const TgSolution *solution, TgSolvedCase solved, TgResult **result)
{
  TgCaseRow rows[TG_MOST_ORDERS] = {0};
  TgStatus status = TG_OK;
  solved.rows = rows;
  for (int i = solution->first_wanted; i < solution->order_count && !status; i++)
    status = TgSolutionRow(solution, solution->orders[i], &rows[solved.row_count++]);
  if (!status) status = TgTabulateErrors(&solved, result);
  return status ? status : TgNoteMissingBounds(solved.channel, *result);
}

static TgStatus TabulatePattern(const TgSolution *solution, bool of_eddies, TgResult **result)
{
  TgFlowPattern pattern = {0};
  TgStatus status = TgSolutionAgree(solution, TG_OK);
  if (!status) status = TgSolutionPattern(solution, &pattern);
  if (!status) status = TgTabulatePattern(solution, &pattern, of_eddies, result);
  TgFlowPatternClear(&pattern);
  return status;
}

static TgStatus TabulateValues(const TgSolution *solution, const char *name, TgResult **result)
{
  TgComparison comparison;
  const TgSolvedCase solved = {TgSeriesChannel(solution->series),
                               solution->series,
                               solution->eps,
                               solution->scales,
                               solution->tolerance,
                               &solution->summary,
                               .comparison = &comparison};
  if (!strcmp(name, "errors")) return TabulateErrors(solution, solved, result);
  TgCaseTabulator *const tabulate = !strcmp(name, "quantities") ? TgTabulateQuantities
                                    : !strcmp(name, "verdict")  ? TgTabulateVerdict
                                    : !strcmp(name, "si")       ? TgTabulateSi
                                                                : NULL;
  if (!tabulate && strcmp(name, "summary") != 0)
    return TgFail(TG_BAD_INPUT, "there is no table %.60s, but there are %s", name,
                  "summary,errors,quantities,verdict,si,walls,eddies,separations");
  if (tabulate == TgTabulateVerdict && solution->tolerance == 0)
    return TgFail(TG_BAD_INPUT, "a verdict needs a tolerance, which only TgStudySolve has");
  const TgStatus status = TgSolutionCompare(solution, &comparison);
  return status ? status : tabulate ? tabulate(&solved, result) : TabulateSummary(solution, &solved, result);
}

TgStatus TgSolutionTable(const TgSolution *solution, const char *name, TgResult **result)
{
  if (result) *result = NULL;
  if (!solution || !name || !result) return TgRefuseNull();
  if (!strcmp(name, "walls")) return TgResultFinish(result, TgTabulateWalls(solution, result));
  if (!strcmp(name, "eddies") || !strcmp(name, "separations"))
    return TgResultFinish(result, TabulatePattern(solution, !strcmp(name, "eddies"), result));
  TgOmissions omissions = {{NULL}};
  TgStatus status = TabulateValues(solution, name, result);
  if (!status) TgNoteOmissions(TgSeriesChannel(solution->series), solution->eps, &omissions);
  for (int i = 0; i < TG_OMISSIONS && !status; i++) status = TgResultNote(*result, omissions.notes[i]);
  return TgResultFinish(result, status);
}
