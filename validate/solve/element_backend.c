/* The flow as the series plus a finite-element solution: plan, solve, estimate, summarize. */
#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "fem/integrals.h"
#include "text/status.h"
#include "validate/solve/refinement.h"

typedef struct {
  MPI_Comm comm;
  TgRoute route;
  TgPlan plan;
  TgDifferences differences;
  TgLevel level; /* only its norms, where the series is enough */
  TgEstimate estimate;
  TgIntervals intervals; /* of all the plan's orders, if the solution has any */
} State;

/* On a given mesh the series is taken as far as it helps. */
static const double BEST_ACCURACY = 1e-13;
/* Where the series proves too short, the next plan aims this much lower: about two more terms. */
static const double STRICTER = 1e-4;

static TgStatus Plan(TgSeries *series, double eps, const TgSolveSettings *settings, double accuracy,
                     State *state)
{
  TgDifferencesDestroy(&state->differences);
  state->differences = (TgDifferences){0};
  TgStatus status = TgPlanCreate(series, eps, settings, accuracy, &state->plan);
  if (!status) status = TgDifferencesCreate(&state->plan, &state->differences);
  return TgAgree(state->comm, status);
}

/* Finds the intervals that can confirm this relative error. A wall may be too fine for them, and then has
 * none. */
static TgStatus FindIntervals(double error, TgSolution *solution)
{
  State *const state = solution->state;
  if (!TgServes(TgSeriesChannel(solution->series), TG_TOOL_RITZ)) return TG_OK;
  const TgStatus status = TgSeriesIntervals(solution->series, solution->eps, solution->order_count,
                                            solution->orders, TgDigitsToVerify(error), &state->intervals);
  solution->has_intervals = !TgAgree(solution->comm, status == TG_INACCURATE ? TG_OK : status);
  solution->intervals = state->intervals;
  solution->intervals.order_count = solution->order_count - solution->first_wanted;
  for (int i = 0; i < solution->intervals.order_count; i++)
    solution->intervals.errors[i] = state->intervals.errors[solution->first_wanted + i];
  return TgAgree(solution->comm, TgProgressPoll());
}

static void Verify(double tolerance, TgSolution *solution)
{
  State *const state = solution->state;
  if (solution->has_intervals)
    TgVerify(&state->plan, &state->intervals, tolerance, &state->level.norms, &state->estimate);
}

static TgStatus SumSeries(State *state)
{
  TgStatus status = TgNormsIntegrate(&state->differences, NULL, 0, &state->level.norms);
  if (!status) status = TgEstimateFromBounds(&state->plan, &state->level.norms, &state->estimate);
  return TgAgree(state->comm, status);
}

static bool DefectIsNegligible(const State *state, double tolerance)
{
  for (int row = 0; row <= state->plan.order_count; row++)
    if (TgRowIsGoal(&state->plan, row) && !(state->estimate.mesh[row] <= tolerance / 2)) return false;
  return true;
}

static TgStatus SolveOnMeshes(const TgSolveSettings *settings, const TgIntervals *intervals, State *state)
{
  return TgSolveOnMeshes(state->comm, &state->differences, settings, &state->route, intervals, &state->level,
                         &state->estimate);
}

static TgStatus SolveOnGivenMesh(const TgSolveSettings *settings, TgSolution *solution)
{
  State *const state = solution->state;
  TgStatus status = Plan(solution->series, solution->eps, settings, BEST_ACCURACY, state);
  if (!status) status = SolveOnMeshes(settings, NULL, state);
  double claimed = settings->goal == TG_GOAL_ERRORS ? 0 : 1;
  for (int row = 1; row <= settings->order_count && !status; row++)
    claimed = fmax(claimed, TgEstimateTotal(&state->estimate, row));
  if (!status) status = FindIntervals(claimed, solution);
  if (!status) Verify(0, solution);
  return status;
}

/* Beside a steep wall, narrow intervals would cost far more than the solve, so the roughest are taken. */
static TgStatus SolveOnGradedMesh(const TgSolveSettings *settings, TgSolution *solution)
{
  State *const state = solution->state;
  TgSolveSettings direct = *settings;
  direct.method = TG_METHOD_DIRECT;
  TgStatus status = Plan(solution->series, solution->eps, &direct, BEST_ACCURACY, state);
  if (!status && settings->goal == TG_GOAL_ERRORS) status = FindIntervals(1, solution);
  return status ? status : SolveOnMeshes(settings, NULL, state);
}

/* The plan only expects the bounds to be small enough. Where they are not, it is made again, more strictly.
 */
static TgStatus SolveToDigits(const TgSolveSettings *settings, TgSolution *solution)
{
  State *const state = solution->state;
  const double tolerance = state->route.tolerance;
  double accuracy = tolerance;
  TgStatus status = Plan(solution->series, solution->eps, settings, accuracy, state);
  if (!status) status = FindIntervals(settings->goal == TG_GOAL_ERRORS ? tolerance : 1, solution);
  while (!status && state->plan.method == TG_METHOD_SERIES) {
    status = SumSeries(state);
    if (status) return status;
    const bool is_negligible = DefectIsNegligible(state, tolerance);
    Verify(0, solution);
    if (is_negligible) return TgJudgeEstimate(&state->plan, &state->estimate, tolerance, "of round-off");
    accuracy *= STRICTER;
    status = Plan(solution->series, solution->eps, settings, accuracy, state);
  }
  return status ? status : SolveOnMeshes(settings, solution->has_intervals ? &state->intervals : NULL, state);
}

/* Makes the mean of u_y NaN where the walls leave it out. */
static TgStatus OmitShear(const TgChannel *channel, double eps, double *shear)
{
  TgWalls walls;
  const TgStatus status = TgWallsCreate(channel, eps, &walls);
  if (!TgWallsHaveShear(&walls)) *shear = NAN;
  TgWallsDestroy(&walls);
  return status;
}

static TgStatus Summarize(const State *state, TgSolution *solution)
{
  const TgPlan *const plan = &state->plan;
  const TgLevel *const level = &state->level;
  solution->mesh = level->mesh;
  solution->panel_count = plan->terms->panel_count;
  solution->breaks = plan->terms->breaks;
  solution->graded_drag = (double)plan->scale * level->drag;
  for (int i = 0; i < plan->order_count; i++) {
    solution->errors[i] = level->norms.errors[i];
    solution->errors[i].fe_error = TgEstimateTotal(&state->estimate, i + 1);
    solution->errors[i].fe_estimate = state->estimate.own[i + 1];
    if (!TgServes(TgSeriesChannel(plan->series), TG_TOOL_VELOCITY_NORM)) solution->errors[i].u = NAN;
  }
  TgFlowSummary *const summary = &solution->summary;
  *summary = (TgFlowSummary){.Q = level->norms.Q,
                             .omega_norm = level->norms.by_area.omega,
                             .p_norm = level->norms.by_area.p,
                             .shear_bottom = TgTermsBottomShear(plan->terms, plan->eps, plan->order),
                             .fe_error = TgEstimateTotal(&state->estimate, 0),
                             .method = plan->method,
                             .series_order = plan->order == TG_NO_SERIES ? -1 : plan->order,
                             .unknowns = level->report.unknowns,
                             .iterations = level->report.iterations,
                             .dp = level->norms.dp,
                             .p_moment = level->norms.p_moment};
  TgStatus status = TG_OK;
  if (level->flow) {
    const TgResolution resolution = level->mesh->resolution;
    summary->across = TgElementIntervals(resolution, resolution.across);
    summary->along = TgElementIntervals(resolution, resolution.along);
    summary->shear_bottom += (double)(plan->scale * TgFlowBottomShear(level->flow));
    status = TgFlowFluxSpread(level->flow, &summary->flux_spread);
    summary->flux_spread = (double)(plan->scale * summary->flux_spread);
  }
  if (!status && level->mesh && level->mesh->gradings)
    status = TgAgree(state->comm, OmitShear(&level->mesh->channel, plan->eps, &summary->shear_bottom));
  return status;
}

static TgStatus Solve(const TgSolveSettings *settings, const TgRoute *route, TgSolution *solution)
{
  State *const state = solution->state = calloc(1, sizeof *state);
  TgStatus status = TgAgree(solution->comm, state ? TG_OK : TgOutOfMemory());
  if (status) return status;
  state->comm = solution->comm;
  state->route = *route;
  if (route->way == TG_BY_GRADED_MESH) status = SolveOnGradedMesh(settings, solution);
  else
    status = TgSettingsFixMesh(settings) ? SolveOnGivenMesh(settings, solution)
                                         : SolveToDigits(settings, solution);
  if (status && status != TG_INACCURATE) return status;
  const TgStatus summarized = Summarize(state, solution);
  return summarized ? summarized : status;
}

/* From the point's rows of TgDifferencesEvaluate. */
static void PutPoint(const State *state, const TgBlendGroup *rows, TgFlowPoint *flow, TgFields *errors)
{
  const TgDifferences *const differences = &state->differences;
  for (int row = 0; row < (errors ? differences->rows : 1); row++) {
    const double *const at = rows[row].at;
    const double unit = row && TgSeriesIsExact(state->plan.series) ? 0 : (double)differences->scales[row];
    const TgFields fields = {unit * at[TG_U], unit * at[TG_V] / state->plan.eps, unit * at[TG_OMEGA_ERR],
                             unit * at[TG_P]};
    if (row) errors[row - 1] = fields;
    else
      *flow =
          (TgFlowPoint){fields.u, fields.v, fields.omega, fields.p, unit * at[TG_TAU], unit * at[TG_GAMMA]};
  }
}

/* Points that share an x are taken together. */
static TgStatus Sample(const TgSolution *solution, size_t count, const double *x, const double *s,
                       TgFlowPoint *flow, TgFields *errors)
{
  enum { MOST = 16 };
  const State *const state = solution->state;
  TgState fe[MOST] = {{{0}}};
  TgBlendGroup rows[MOST * TG_MOST_ROWS];
  for (size_t i = 0; i < count;) {
    int run = 1;
    while (run < MOST && i + run < count && x[i + run] == x[i]) run++;
    if (state->level.flow) TgFlowSection(state->level.flow, x[i], run, s + i, fe);
    TgDifferencesEvaluate(&state->differences, state->level.norms.fe_dp, x[i], run, s + i, fe, rows);
    for (int j = 0; j < run; j++, i++)
      PutPoint(state, rows + j * state->differences.rows, &flow[i],
               errors ? errors + i * (size_t)solution->order_count : NULL);
  }
  return TG_OK;
}

static void Destroy(void *context)
{
  State *const state = context;
  if (!state) return;
  TgLevelDestroy(&state->level);
  TgDifferencesDestroy(&state->differences);
  free(state);
}

const TgBackend tg_element_backend = {.solve = Solve, .sample = Sample, .destroy = Destroy};
