/* What a study gives without a mesh. */
#include <math.h>
#include <string.h>

#include "base/progress.h"
#include "validate/advice/orders.h"
#include "validate/answers.h"
#include "validate/api/arguments.h"
#include "validate/api/constants_table.h"
#include "validate/api/geometry_tables.h"
#include "validate/api/result.h"
#include "validate/api/solved_tables.h"
#include "validate/bound_columns.h"
#include "validate/columns.h"
#include "validate/problem/bound_options.h"
#include "validate/solve/solution.h"

static TgStatus TabulateEps(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  TgNamedRow row = {0};
  TgStatus status = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgNameNumber(&row, "eps", problem->eps.values[i]);
    TgNameFlag(&row, "is_own", problem->own_eps > 0 && !TgOptionGiven(study->request, "eps"));
    status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus TabulateConstants(TgStudy *study, TgResult **result)
{
  int max_order = 0;
  const TgStatus status = TgOptionOrder(study->request, "max_order", &max_order);
  return status ? status : TgTabulateConstants(max_order / 2, tg_universal_constants, result);
}

static TgStatus TabulateFlux(TgStudy *study, TgResult **result)
{
  int max_order = 0;
  TgNamedRow row = {0};
  TgStatus status = TgReadMaxOrder(study->request, &study->problem, &max_order);
  for (int order = 0; order <= max_order && !status; order += 2) {
    TgFluxTerm term = {0};
    status = TgSeriesFluxTerm(study->problem.series, order, &term);
    TgNameFluxTerm(&row, order, term);
    if (!status) status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus AddQuantities(const TgProblem *problem, double eps, int order, TgNamedRow *row,
                              TgResult **result)
{
  TgQuantities quantities;
  const TgStatus status = TgSeriesQuantities(problem->series, eps, order, &quantities);
  if (status) return status;
  TgNameModel(row, order);
  TgNameQuantities(row, &problem->channel, &quantities);
  return TgResultAppend(result, row);
}

static TgStatus TabulateReynolds(TgStudy *study, TgResult **result)
{
  return AddQuantities(&study->problem, 1, 0, &(TgNamedRow){0}, result);
}

static TgStatus TabulateQuantities(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  TgNamedRow row = {0};
  TgStatus status = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++)
    for (int j = 0; j < problem->orders.count && !status; j++) {
      TgNameNumber(&row, "eps", problem->eps.values[i]);
      status = TgProgressPoll();
      if (!status)
        status = AddQuantities(problem, problem->eps.values[i], problem->orders.values[j], &row, result);
    }
  return status;
}

static TgSolvedCase CaseAt(const TgProblem *problem, int i)
{
  return (TgSolvedCase){&problem->channel, problem->series, problem->eps.values[i], problem->scales,
                        .tolerance = problem->tolerance};
}

static TgStatus TabulateSi(TgStudy *study, TgResult **result)
{
  TgStatus status = TG_OK;
  for (int i = 0; i < study->problem.eps.count && !status; i++) {
    const TgSolvedCase reynolds = CaseAt(&study->problem, i);
    status = TgTabulateSi(&reynolds, result);
  }
  return status;
}

/* Intervals that are wide or missing are a warning, unless -digits is given. */
static TgStatus TabulateBounds(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  int digits = 0, remarks = 0;
  TgBoundRows rows, first_remark = {0};
  TgStatus status = TgReadIntervalDigits(study->request, problem, &digits);
  for (int i = 0; i < problem->eps.count && !status; i++) {
    status = TgBoundRowsCompute(problem->series, problem->eps.values[i], problem->orders.count,
                                problem->orders.values, digits, &rows);
    if (status == TG_INACCURATE) status = TG_OK;
    if (!status && *rows.remark && !remarks++) first_remark = rows;
    for (int j = 0; j < problem->orders.count && !status; j++) {
      TgNamedRow row = {0};
      TgNameBoundRow(&row, &rows, j);
      status = TgResultAppend(result, &row);
    }
  }
  if (!status) status = TgNoteMissingBounds(&problem->channel, *result);
  if (status || !remarks) return status;
  TgSetLastError("the intervals are %s at %d of %d eps: %s",
                 first_remark.enclosed ? "wider than was asked" : "missing", remarks, problem->eps.count,
                 first_remark.remark);
  if (!digits) TgStudyRemark(study, TgLastError());
  return digits ? TG_INACCURATE : TG_OK;
}

static TgStatus TabulateVerdict(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  const TgOrders orders = TgOrdersToCompare(study->request, problem);
  TgStatus status = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgMeshFreeFlow flow;
    TgGuarantee guarantee;
    TgSolvedCase solved = CaseAt(problem, i);
    solved.summary = &flow.summary;
    solved.comparison = &flow.comparison;
    solved.guarantee = &guarantee;
    status =
        TgCompareWithoutMesh(problem->series, solved.eps, &orders, problem->tolerance, &flow, &guarantee);
    if (!status) status = TgTabulateVerdict(&solved, result);
    if (!status) status = TgTabulateValues(&solved, *result);
  }
  return status;
}

static TgStatus TabulateAdvice(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  if (problem->tolerance == 0) return TgFail(TG_BAD_INPUT, "advice needs -tolerance");
  if (TgCheckMeshFreeTolerance(problem)) return TG_BAD_INPUT;
  if (TgToleranceIsRelative(study->request)) return TabulateVerdict(study, result);
  TgAdvice advice;
  TgNamedRow row = {0}, largest = {0};
  TgStatus status =
      TgAdviceCompute(problem->series, problem->tolerance, problem->eps.count, problem->eps.values, &advice);
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgNameAdviceRow(&row, &advice, i);
    TgNameInteger(&row, "last_order", advice.last_order);
    status = TgResultAppend(result, &row);
  }
  TgNameNumber(&largest, "by_interval", advice.reynolds_eps);
  TgNameNumber(&largest, "by_bound", advice.reynolds.by_bound);
  TgNameNumber(&largest, "by_bound_sharp", advice.reynolds.by_bound_sharp);
  TgNameNumber(&largest, "estimated", advice.reynolds.estimated);
  TgAdviceClear(&advice);
  return status ? status : TgResultAppend(TgResultPlace(*result, "reynolds_eps"), &largest);
}

/* As a dry run, it refuses no solve for its size. */
static TgStatus TabulateForecast(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  TgSolveSettings settings = problem->settings;
  settings.goal = TG_GOAL_ERRORS;
  TgStatus status = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgForecast forecast;
    status =
        TgSolveForecast(problem->series, problem->eps.values[i], &settings, TgStudyRanks(study), &forecast);
    if (status && (status != TG_BAD_INPUT || forecast.unknowns == 0)) break;
    TgNamedRow row = {0};
    TgNameNumber(&row, "eps", problem->eps.values[i]);
    TgNameText(&row, "method", TgMethodName(forecast.method));
    TgNameInteger(&row, "across", forecast.across);
    TgNameInteger(&row, "along", forecast.along);
    TgNameInteger(&row, "unknowns", (double)forecast.unknowns);
    TgNameNumber(&row, "memory_MB", ceil(forecast.bytes / 1e6));
    TgNameFlag(&row, "fits", !status);
    status = TgResultAppend(result, &row);
  }
  return status;
}

/* As bound takes them: with no defaults. */
static const TgOption INTERVAL_OPTIONS[] = {{"digits", "D", NULL, ""}, {"tolerance", "T", NULL, ""}, {0}};

static const TgRequest WALLS_TO_AN_ORDER = {{tg_eps_list_options, tg_max_order_options}, TG_NEEDS_WALLS};
static const TgRequest EACH_EPS = {{tg_eps_list_options, tg_order_options, INTERVAL_OPTIONS}, TG_NEEDS_EPS};
static const TgRequest EACH_SOLVE = {
    {tg_eps_list_options, tg_order_options, tg_accuracy_options, tg_resolution_options, tg_mesh_options},
    TG_NEEDS_EPS};

static const struct {
  const char *name;
  const TgRequest *request;
  TgStatus (*make)(TgStudy *study, TgResult **result);
} TABLES[] = {{"geometry", &tg_drive_request, TgTabulateGeometry},
              {"radii", &WALLS_TO_AN_ORDER, TgTabulateRadii},
              {"fit", &tg_walls_request, TgTabulateFit},
              {"stations", &tg_walls_request, TgTabulateStations},
              {"constants", &WALLS_TO_AN_ORDER, TabulateConstants},
              {"eps", &EACH_EPS, TabulateEps},
              {"flux", &tg_series_request, TabulateFlux},
              {"reynolds", &tg_drive_request, TabulateReynolds},
              {"quantities", &EACH_EPS, TabulateQuantities},
              {"si", &EACH_EPS, TabulateSi},
              {"bounds", &EACH_EPS, TabulateBounds},
              {"advice", &EACH_EPS, TabulateAdvice},
              {"cutoff", &EACH_EPS, TgTabulateCutoff},
              {"forecast", &EACH_SOLVE, TabulateForecast}};

TgStatus TgStudyTable(TgStudy *study, const char *name, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !name || !result) return TgRefuseNull();
  TgNamedRow names = {0};
  for (size_t i = 0; i < sizeof TABLES / sizeof *TABLES; i++) {
    TgNameNumber(&names, TABLES[i].name, 0);
    if (strcmp(TABLES[i].name, name) != 0) continue;
    const TgStatus status = TgStudyBegin(study, TABLES[i].request);
    return status ? status : TgResultFinish(result, TgStudyEnd(study, TABLES[i].make(study, result)));
  }
  return TgFail(TG_BAD_INPUT, "there is no table %.60s, but there are %.900s", name, TgHeaderOf(&names).text);
}
