/* Sizes a solve, and hands it to the backend of its route. */
#include "validate/solve/solution.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "fem/solvers/options.h"
#include "fem/stokes.h"
#include "meshes/columns/columns.h"
#include "text/status.h"
#include "validate/solve/refinement.h"

/* ---- Before any long work ---- */

TgStatus TgSolveForecast(TgSeries *series, double eps, const TgSolveSettings *settings, int ranks,
                         TgForecast *forecast)
{
  TgRoute route;
  *forecast = (TgForecast){.method = settings->method};
  const TgStatus status = TgChooseRoute(TgSeriesChannel(series), eps, settings, &route);
  if (!status && route.way == TG_BY_RITZ) forecast->method = TG_METHOD_RITZ;
  if (status || route.way == TG_BY_RITZ) return status;
  const TgMeshRequest request = {series, eps,   settings,
                                 &route, ranks, ranks * TgRankMemoryFor(TgSeriesChannel(series))};
  return (route.way == TG_BY_COLUMNS ? &tg_columns : &tg_graded)->forecast(&request, forecast);
}

static TgWallMotion AtRest(void *context, const TgNode *node)
{
  (void)context, (void)node;
  return (TgWallMotion){0, 0};
}

TgStatus TgSolverCheckOptions(void)
{
  TgGap *gap = NULL;
  TgMesh *mesh = NULL;
  TgFlow *flow = NULL;
  TgStokesReport report;
  TgStatus status = TgSolverDegree(&(int){0});
  if (!status) status = TgGapCreateSine(0.5, &gap);
  if (!status)
    status = TgMeshCreate(&(TgChannel){.top = gap, .gap = gap}, 0.2, (TgResolution){.across = 8, .along = 16},
                          &mesh);
  if (!status)
    status = TgStokesSolve(MPI_COMM_SELF, mesh, &(TgStokesProblem){.wall = AtRest}, NULL, &flow, &report);
  TgFlowDestroy(flow);
  TgMeshDestroy(mesh);
  TgGapDestroy(gap);
  return status;
}

/* ---- The solve ---- */

/* The settings as a backend gets them. They point into the solution. */
static TgSolveSettings AddReynolds(const TgSolveSettings *settings, TgSolution *solution)
{
  solution->first_wanted = settings->order_count == 0 || settings->orders[0] != 0;
  solution->order_count = solution->first_wanted + settings->order_count;
  for (int i = 0; i < settings->order_count; i++)
    solution->orders[solution->first_wanted + i] = settings->orders[i];
  TgSolveSettings whole = *settings;
  whole.orders = solution->orders;
  whole.order_count = solution->order_count;
  if (settings->order_count == 0) whole.goal = TG_GOAL_FIELDS;
  return whole;
}

static TgStatus CheckRange(const TgSolution *solution)
{
  const TgFlowSummary *const summary = &solution->summary;
  if (!isfinite(summary->Q + solution->summary.dp + summary->omega_norm + summary->p_norm +
                summary->fe_error))
    return TgFail(TG_FAILED, "eps = %g: the flow is outside the range of doubles", solution->eps);
  const bool has_norms = TgServes(TgSeriesChannel(solution->series), TG_TOOL_HIGHER_ORDERS);
  for (int i = 0; i < solution->order_count && has_norms; i++) {
    const TgOrderErrors *const errors = &solution->errors[i];
    if (!isfinite(errors->u + errors->omega + errors->p + errors->Q + errors->fe_error))
      return TgFail(TG_FAILED,
                    "eps = %g: the error of order %d is outside the range of doubles; ask for lower orders",
                    solution->eps, errors->order);
  }
  return TG_OK;
}

/* A clock that stands while Gmsh loads: that is the start of a process, and longer than most solves. */
static double Now(void)
{
  return TgClockSeconds() - TgMeshLoadingSeconds();
}

static TgStatus Run(const TgSolveSettings *settings, const TgRoute *route, TgSolution *solution)
{
  const double start = Now();
  const TgSolveSettings whole = AddReynolds(settings, solution);
  TgStatus status = TgAgree(solution->comm, TgProgressStep(TG_STEP_METHOD, "%s", route->reason));
  if (!status) status = solution->backend->solve(&whole, route, solution);
  if (status && status != TG_INACCURATE) return status;
  solution->summary.seconds = Now() - start;
  if (solution->comm != MPI_COMM_NULL)
    MPI_Bcast(&solution->summary.seconds, 1, MPI_DOUBLE, 0, solution->comm);
  return CheckRange(solution) ? TG_FAILED : status;
}

static TgStatus SolveByRoute(MPI_Comm comm, TgSeries *series, double eps, const TgSolveSettings *settings,
                             TgRoute *route, TgSolution **solution)
{
  *solution = NULL;
  TgStatus status = TgAgree(comm, TgChooseRoute(TgSeriesChannel(series), eps, settings, route));
  if (!status && comm == MPI_COMM_NULL && route->way != TG_BY_RITZ) {
    status = TgStartMpiForHost();
    comm = MPI_COMM_SELF;
  }
  if (status) return status;
  TgSolution *const result = malloc(sizeof *result);
  status = TgAgree(comm, result ? TG_OK : TgOutOfMemory());
  if (status || !result) {
    free(result);
    return status;
  }
  *result = (TgSolution){.comm = MPI_COMM_NULL,
                         .series = TgSeriesRetain(series),
                         .eps = eps,
                         .digits = (int)lround(-log10(TgSettingsTolerance(settings))),
                         .backend = route->way == TG_BY_RITZ ? &tg_ritz_backend : &tg_element_backend};
  if (comm != MPI_COMM_NULL) MPI_Comm_dup(comm, &result->comm);
  status = Run(settings, route, result);
  if (status == TG_OK || status == TG_INACCURATE) *solution = result;
  else TgSolutionDestroy(result);
  return status;
}

/* After a Ritz solve that failed, or that fell short and left *solution. The better of the two is kept. */
static TgStatus TryElements(MPI_Comm comm, TgSeries *series, double eps, TgSolveSettings settings,
                            TgSolution **solution)
{
  char shortfall[TG_MESSAGE_SIZE];
  (void)snprintf(shortfall, sizeof shortfall, "%s", TgLastError());
  settings.prefers_ritz = false;
  TgRoute route;
  TgSolution *const ritz = *solution, *elements = NULL;
  TgStatus status =
      TgAgree(comm, TgProgressStep(TG_STEP_METHOD, "The Ritz solve is not enough: %s", shortfall));
  if (!status) status = SolveByRoute(comm, series, eps, &settings, &route, &elements);
  const bool ritz_is_better = elements ? ritz && status && ritz->summary.fe_error < elements->summary.fe_error
                                       : ritz && !TgAgree(comm, TgProgressPoll());
  *solution = ritz_is_better ? ritz : elements;
  TgSolutionDestroy(ritz_is_better ? elements : ritz);
  return ritz_is_better ? TgFail(TG_INACCURATE, "%s", shortfall) : status;
}

/* Gives a flow with inertia the one without. That may fall short of its digits, since it is only compared
 * with. */
static TgStatus AddStokes(TgSolveSettings settings, TgStatus accuracy, TgSolution **solution)
{
  char shortfall[TG_MESSAGE_SIZE];
  (void)snprintf(shortfall, sizeof shortfall, "%s", TgLastError());
  TgSolution *const flow = *solution;
  TgChannel channel = *TgSeriesChannel(flow->series);
  TgSeries *series = NULL;
  channel.drive.re = 0;
  settings.order_count = 0;
  settings.goal = TG_GOAL_FIELDS;
  TgStatus status = TgAgree(flow->comm, TgSeriesOfChannel(&channel, &series));
  if (!status)
    status = TgAgree(flow->comm, TgProgressStep(TG_STEP_METHOD, "For comparison, the flow without inertia:"));
  if (!status) status = TgSolveFlow(flow->comm, series, flow->eps, &settings, &flow->stokes);
  TgSeriesDestroy(series);
  if (flow->stokes) return accuracy ? TgFail(accuracy, "%s", shortfall) : TG_OK;
  TgSolutionDestroy(flow);
  *solution = NULL;
  return status;
}

TgStatus TgSolveFlow(MPI_Comm comm, TgSeries *series, double eps, const TgSolveSettings *settings,
                     TgSolution **solution)
{
  TgRoute route = {.way = TG_BY_COLUMNS};
  const TgStatus status = SolveByRoute(comm, series, eps, settings, &route, solution);
  if (*solution && TgSeriesChannel(series)->drive.re > 0) return AddStokes(*settings, status, solution);
  if (!status || route.way != TG_BY_RITZ || settings->method == TG_METHOD_RITZ) return status;
  return TryElements(comm, series, eps, *settings, solution);
}

void TgSolutionDestroy(TgSolution *solution)
{
  if (!solution || (solution->comm != MPI_COMM_NULL && !TgMpiIsRunning())) return;
  TgSolutionDestroy(solution->stokes);
  solution->backend->destroy(solution->state);
  if (solution->comm != MPI_COMM_NULL) MPI_Comm_free(&solution->comm);
  TgSeriesDestroy(solution->series);
  free(solution);
}

/* ---- Reading a solution ---- */

const TgIntervals *TgSolutionIntervals(const TgSolution *solution)
{
  return solution->has_intervals ? &solution->intervals : NULL;
}

TgStatus TgSolutionOrder(const TgSolution *solution, int order, TgOrderErrors *errors)
{
  for (int i = solution->first_wanted; i < solution->order_count; i++)
    if (solution->orders[i] == order) {
      *errors = solution->errors[i];
      return TG_OK;
    }
  return TgFail(TG_BAD_INPUT, "order %d was not among the orders of the settings", order);
}

TgStatus TgCheckPoint(double x, double s)
{
  if (isfinite(x) && s > -1e-12 && s < 1 + 1e-12) return TG_OK;
  return TgFail(TG_BAD_INPUT, "the point x = %g, s = %g is outside the gap, where 0 <= s <= 1", x, s);
}

static TgStatus WrapPoints(size_t count, const double *x, const double *s, double *wrapped)
{
  for (size_t i = 0; i < count; i++) {
    const TgStatus status = TgCheckPoint(x[i], s[i]);
    if (status) return status;
    wrapped[i] = fmin(x[i] - floor(x[i]), nextafter(1, 0));
  }
  return TG_OK;
}

/* Keeps the errors of the orders that were asked for. Pressure falls by dp in each period before the point.
 */
static void Unwrap(const TgSolution *solution, double periods, const TgFields *all, TgFields *errors)
{
  for (int i = solution->first_wanted; i < solution->order_count; i++, errors++) {
    *errors = all[i];
    errors->p -= periods * solution->errors[i].dp;
  }
}

TgStatus TgSolutionSampleAll(const TgSolution *solution, size_t count, const double *x, const double *s,
                             TgFlowPoint *flow, TgFields *errors)
{
  const size_t orders = (size_t)solution->order_count, wanted = orders - (size_t)solution->first_wanted;
  double *const wrapped = calloc(count + 1, sizeof *wrapped);
  TgFields *const all = errors && wanted ? calloc(count + 1, orders * sizeof *all) : NULL;
  const bool has_room = wrapped && (all || !errors || !wanted);
  TgStatus status = TgSolutionAgree(solution, has_room ? WrapPoints(count, x, s, wrapped) : TgOutOfMemory());
  if (!status) status = solution->backend->sample(solution, count, wrapped, s, flow, all);
  for (size_t i = 0; i < count && !status; i++) {
    flow[i].p -= floor(x[i]) * solution->summary.dp;
    if (all) Unwrap(solution, floor(x[i]), all + i * orders, errors + i * wanted);
  }
  free(wrapped);
  free(all);
  return status;
}
