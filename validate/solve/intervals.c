/* The Ritz solve, refined until its intervals are narrow enough; and that solve as a backend. */
#include "validate/solve/intervals.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "text/status.h"
#include "validate/solve/solution.h"

/* What is not the goal is still wanted to this relative radius. */
static const double FEW_DIGITS = 1e-3;
/* A lower order is smoother, and is preferred while its error is within this factor of the smallest. */
static const double NEAR_SMALLEST = 3;
/* A series with this relative error is rougher than the flow, and no help. */
static const double POOR_SERIES = 0.3;
/* The values move as the space is refined, so the target leaves this margin. */
static const double MARGIN = 0.9;
/* A v or p this far below the flow's other fields is judged against that level, since round-off is not. */
static const double NEARLY_ZERO = 1e-6;
enum { MOST_PASSES = 8 };

typedef struct {
  TgSeries *series;
  TgRitzProblem problem; /* given its eps and orders */
  int first_wanted;      /* the orders before this one get a few digits, whatever the goal */
  TgGoal goal;
  int digits; /* of an error's interval, from end to end; or of the flow's fields, from the middle */

  TgRitz *ritz;
  double height; /* of the gap, at its largest */
  TgRitzRow rows[TG_RITZ_MOST_ROWS];
  long double radii[TG_RITZ_MOST_ROWS][TG_RITZ_MEASURES]; /* the true measure is this near the row's value */
} Flow;

/* ---- Where to start ---- */

/* About the error in vorticity of the series cut off after this order; for no series, the flow's vorticity.
 */
static long double ErrorSize(const Flow *flow, int order)
{
  const double *const norms = flow->problem.terms->term[order > 0 ? order / 2 : 0].norms;
  if (order == TG_RITZ_NO_SERIES) return norms[TG_PSI_YY] + norms[TG_PSI_Y] / flow->height;
  return powl(flow->problem.eps, order + 2) * (norms[TG_PSI_XX] + flow->height * norms[TG_PSI_XY]);
}

/* The relative radius that the goal allows. */
static double Tolerance(const Flow *flow)
{
  return pow(10, -flow->digits) / (flow->goal == TG_GOAL_ERRORS ? 2 : 1);
}

static bool IsGoal(const Flow *flow, int row)
{
  return flow->goal == TG_GOAL_ERRORS ? row > flow->first_wanted : row == 0;
}

static int OrderOf(const Flow *flow, int row)
{
  return row ? flow->problem.orders[row - 1] : TG_RITZ_NO_SERIES;
}

/* Returns about the eta that will be needed. */
static long double ChooseOrder(Flow *flow)
{
  TgRitzProblem *const problem = &flow->problem;
  const long double whole = ErrorSize(flow, TG_RITZ_NO_SERIES);
  long double needed = Tolerance(flow) * whole, smallest = INFINITY;
  for (int row = 1; row <= problem->order_count; row++)
    needed = fminl(needed,
                   (IsGoal(flow, row) ? Tolerance(flow) : FEW_DIGITS) * ErrorSize(flow, OrderOf(flow, row)));
  for (int order = 0; order <= problem->terms->max_order; order += 2)
    smallest = fminl(smallest, ErrorSize(flow, order));
  /* The series' own misfit is its error over eps. */
  const long double enough =
      fmaxl(NEAR_SMALLEST * smallest, 0.01 * needed * fmin(1, problem->eps * flow->height));
  problem->order = 0;
  while (ErrorSize(flow, problem->order) > enough) problem->order += 2;
  if (ErrorSize(flow, problem->order) > POOR_SERIES * whole) problem->order = TG_RITZ_NO_SERIES;
  return needed;
}

/* The highest degree along is the cheapest on the table's wide panels. The degree across is fitted to what
 * refinement finds for the paper's gaps: one for each digit in a thin gap, and two in a thick one. The floor
 * costs little, and narrows a high order's error in the flux, which may be far below that in the velocity. */
static TgRitzDegrees FirstDegrees(const Flow *flow, long double needed)
{
  if (!(needed > 0)) return (TgRitzDegrees){7, 2};
  const int order = flow->problem.order;
  const double digits = (double)log10l(fmaxl(1, ErrorSize(flow, order) / needed));
  const double thickness = (double)sqrtl(ErrorSize(flow, 0) / ErrorSize(flow, TG_RITZ_NO_SERIES));
  return (TgRitzDegrees){
      15, (int)(fmax(7, 3 + fmin(digits, DBL_DIG) * (1 + fmin(1, 2 * thickness))) + order / 4.0)};
}

/* The eta that the goal needs if each error is its next term, as it is where the series converges. Reaching
 * that first saves measuring a solve that is far too coarse. */
static long double LikelyEta(const Flow *flow)
{
  long double eta = INFINITY;
  for (int row = 0; row <= flow->problem.order_count; row++) {
    const int next = OrderOf(flow, row) + 2;
    if (next > flow->problem.terms->max_order || !IsGoal(flow, row)) continue;
    const TgTerm *const term = &flow->problem.terms->term[next / 2];
    const double p = fmax(term->norms[TG_PRESSURE], 0.01 * term->norms[TG_PSI_YY] / flow->height) /
                     TgRitzConstant(flow->ritz, TG_RITZ_P);
    eta = fminl(eta, powl(flow->problem.eps, next) * fmin(term->velocity_norm, p));
  }
  return eta > 0 && !TgSeriesIsExact(flow->series) ? MARGIN * Tolerance(flow) * eta : INFINITY;
}

static TgStatus Start(Flow *flow)
{
  TgRitzProblem *const problem = &flow->problem;
  problem->channel = TgSeriesChannel(flow->series);
  flow->height = TgCurveMaximum(problem->channel->gap).value;
  TgStatus status = TgRequireTool(problem->channel, TG_TOOL_RITZ);
  /* One more term than is asked about takes all the work out of a thin gap. */
  const int highest = problem->order_count ? OrderOf(flow, problem->order_count) : 0;
  if (!status) status = TgSeriesTermsBeyond(flow->series, highest, &problem->terms);
  if (status) return status;
  const long double needed = ChooseOrder(flow);
  status = TgRitzCreate(problem, FirstDegrees(flow, needed), &flow->ritz);
  return status ? status : TgRitzRefine(flow->ritz, LikelyEta(flow));
}

/* ---- How far to go ---- */

/* Reynolds' p_x is the difference of 6 (V0 + V1)/h^2 and 12 Q/h^3, in long doubles. Between walls that are
 * nearly flat, their round-off may exceed the whole pressure. It is in the flow, and in none of the errors.
 */
static long double Cancellation(const Flow *flow)
{
  const TgSpeeds V = flow->problem.channel->drive.speeds;
  const double h_min = TgCurveMinimum(flow->problem.channel->gap).value;
  return 64 * LDBL_EPSILON * fabs(V.bottom + V.top) / (h_min * h_min) * sqrt(flow->height);
}

static TgStatus Measure(Flow *flow)
{
  const bool is_exact = TgSeriesIsExact(flow->series);
  const TgStatus status = TgRitzMeasureRows(flow->ritz, flow->rows);
  if (!is_exact) flow->rows->slack[TG_RITZ_P] += Cancellation(flow);
  const long double eta = TgRitzGetState(flow->ritz).eta;
  const double seam = TgSeriesSeamError(flow->series, flow->problem.eps);
  for (int row = 0; row <= flow->problem.order_count && !status; row++) {
    TgRitzRow *const measured = &flow->rows[row];
    if (row && is_exact) *measured = (TgRitzRow){.value = {0}};
    for (TgRitzMeasure m = 0; m < TG_RITZ_MEASURES; m++) {
      const double constant = is_exact ? 0 : TgRitzConstant(flow->ritz, m);
      measured->slack[m] += constant * seam;
      flow->radii[row][m] = constant * eta + measured->change[m] + measured->slack[m];
    }
  }
  return status;
}

/* What a measure's radius is compared with; negative if it is not judged. */
static long double Yardstick(const Flow *flow, int row, TgRitzMeasure m)
{
  const long double *const value = flow->rows[row].value;
  switch (m) {
  case TG_RITZ_VELOCITY: return row ? value[m] : -1;
  case TG_RITZ_OMEGA: return value[m];
  case TG_RITZ_P: return row ? value[m] : fmaxl(value[m], NEARLY_ZERO * value[TG_RITZ_OMEGA] / flow->height);
  case TG_RITZ_U: return row ? -1 : value[m];
  case TG_RITZ_V: return row ? -1 : fmaxl(value[m], NEARLY_ZERO * value[TG_RITZ_U] * flow->height);
  case TG_RITZ_Q: return row ? value[TG_RITZ_VELOCITY] : -1;
  default: return -1;
  }
}

/* The largest radius over its value: of the flow's four fields in row 0, and of the three norms in others. */
static double RelativeRadius(const Flow *flow, int row)
{
  long double worst = 0;
  for (TgRitzMeasure m = 0; m < TG_RITZ_MEASURES; m++)
    if (flow->radii[row][m] > 0 && Yardstick(flow, row, m) >= 0)
      worst = fmaxl(worst, fminl(flow->radii[row][m] / Yardstick(flow, row, m), FLT_MAX));
  return (double)worst;
}

typedef struct {
  long double eta; /* that meets every demand that round-off allows */
  double worst;    /* the goal's largest relative radius */
} Demands;

static void Demand(const Flow *flow, int row, Demands *demands)
{
  const double tolerance = IsGoal(flow, row) ? Tolerance(flow) : fmax(Tolerance(flow), FEW_DIGITS);
  const TgRitzRow *const measured = &flow->rows[row];
  if (IsGoal(flow, row)) demands->worst = fmax(demands->worst, RelativeRadius(flow, row));
  for (TgRitzMeasure m = 0; m < TG_RITZ_MEASURES; m++) {
    const long double allowed = tolerance * Yardstick(flow, row, m);
    if (allowed < 0 || flow->radii[row][m] <= allowed) continue;
    const long double room = fmaxl(allowed - measured->slack[m], measured->slack[m] / 10);
    const long double left = room - fminl(measured->change[m], room / 2);
    demands->eta = fminl(demands->eta, MARGIN * left / TgRitzConstant(flow->ritz, m));
  }
}

/* All of *flow holds also on TG_INACCURATE. The caller destroys flow->ritz, also after a failure. */
static TgStatus Enclose(Flow *flow)
{
  Demands demands;
  TgStatus refined = Start(flow);
  for (int pass = 0;; pass++) {
    const TgStatus status = refined && refined != TG_INACCURATE ? refined : Measure(flow);
    if (status || TgSeriesIsExact(flow->series)) return status;
    demands = (Demands){.eta = INFINITY};
    for (int row = 0; row <= flow->problem.order_count; row++) Demand(flow, row, &demands);
    if (refined || pass == MOST_PASSES || !(demands.eta < TgRitzGetState(flow->ritz).eta)) break;
    refined = TgRitzRefine(flow->ritz, demands.eta);
  }
  if (demands.worst <= Tolerance(flow)) return TG_OK;
  const bool of_errors = flow->goal == TG_GOAL_ERRORS;
  const char *const floor = TgSeriesSeamError(flow->series, flow->problem.eps) > 0
                                ? "a wall's formula does not quite join itself at x = 0"
                                : "of round-off";
  return TgFail(
      TG_INACCURATE,
      "eps = %g: %d digits are out of reach, because %s; the intervals hold, with a relative %s of %.1e",
      flow->problem.eps, flow->digits, refined ? TgLastError() : floor, of_errors ? "width" : "radius",
      (of_errors ? 2 : 1) * demands.worst);
}

/* ---- The intervals ---- */

/* Rounds outward, which also covers a number that is too small for a double. */
static TgInterval Interval(const Flow *flow, int row, TgRitzMeasure m)
{
  const long double value = flow->rows[row].value[m], radius = flow->radii[row][m];
  const long double lo = m < TG_RITZ_Q ? fmaxl(0, value - radius) : value - radius, hi = value + radius;
  TgInterval interval = {(double)lo, (double)hi};
  if (interval.lo > lo) interval.lo = nextafter(interval.lo, -INFINITY);
  if (interval.hi < hi) interval.hi = nextafter(interval.hi, INFINITY);
  if (lo != 0 && fabsl(lo) < DBL_MIN) interval.lo = lo < 0 ? -DBL_MIN : 0;
  if (hi != 0 && fabsl(hi) < DBL_MIN) interval.hi = hi > 0 ? DBL_MIN : 0;
  return interval;
}

static double Width(TgInterval interval, double size)
{
  return interval.hi > interval.lo ? (interval.hi - interval.lo) / size : 0;
}

/* Of the orders that are wanted. */
static void FillIntervals(const Flow *flow, TgIntervals *intervals)
{
  const int order_count = flow->problem.order_count - flow->first_wanted;
  *intervals = (TgIntervals){Interval(flow, 0, TG_RITZ_Q), Interval(flow, 0, TG_RITZ_DP),
                             Interval(flow, 0, TG_RITZ_OMEGA), Interval(flow, 0, TG_RITZ_P),
                             .order_count = order_count};
  for (int i = 0; i < order_count; i++) {
    const int row = 1 + flow->first_wanted + i;
    TgErrorIntervals *const e = &intervals->errors[i];
    *e = (TgErrorIntervals){flow->problem.orders[row - 1],
                            Interval(flow, row, TG_RITZ_VELOCITY),
                            Interval(flow, row, TG_RITZ_OMEGA),
                            Interval(flow, row, TG_RITZ_P),
                            Interval(flow, row, TG_RITZ_Q),
                            Interval(flow, row, TG_RITZ_DP),
                            0};
    e->width = fmax(fmax(Width(e->u, e->u.hi), Width(e->omega, e->omega.hi)),
                    fmax(Width(e->p, e->p.hi), Width(e->Q, e->u.hi)));
  }
}

/* Returns the solve's status, unless an interval does not fit in doubles. */
static TgStatus CheckRange(double eps, const TgIntervals *intervals, TgStatus status)
{
  for (int i = 0; i < intervals->order_count; i++) {
    const TgErrorIntervals *const errors = &intervals->errors[i];
    if (!isfinite(errors->width))
      return TgFail(TG_FAILED,
                    "eps = %g: the error of order %d is outside the range of doubles; ask for lower orders",
                    eps, errors->order);
    if (!status && errors->width > 0 && fmin(errors->p.lo, fmin(errors->u.lo, errors->omega.lo)) == 0)
      status = TgFail(
          TG_INACCURATE,
          "eps = %g: the error of order %d is too small for a double; its interval holds, but starts at 0",
          eps, errors->order);
  }
  return status;
}

TgStatus TgSeriesIntervals(TgSeries *series, double eps, int order_count, const int *orders, int digits,
                           TgIntervals *intervals)
{
  if (!series || !intervals)
    return TgFail(TG_BAD_INPUT, "TgSeriesIntervals: the series or the place for the intervals is NULL");
  if (digits < 0 || digits > TG_MOST_INTERVAL_DIGITS)
    return TgFail(TG_BAD_INPUT, "digits %d: must be from 1 to %d", digits, TG_MOST_INTERVAL_DIGITS);
  TgStatus status = TgSettingsCheck(eps, &(TgSolveSettings){.orders = orders, .order_count = order_count});
  if (status) return status;
  Flow flow = {series,
               {.eps = eps, .order_count = order_count, .orders = orders},
               .goal = order_count ? TG_GOAL_ERRORS : TG_GOAL_FIELDS,
               .digits = digits ? digits : TG_DEFAULT_INTERVAL_DIGITS};
  status = Enclose(&flow);
  if (status == TG_OK || status == TG_INACCURATE) {
    FillIntervals(&flow, intervals);
    status = CheckRange(eps, intervals, status);
  }
  TgRitzDestroy(flow.ritz);
  return status;
}

/* ---- The backend ----
 *
 * It needs no MPI; where there are several ranks, each solves for itself. */

/* Sampling goes through a buffer of this many points. */
enum { POINTS_AT_ONCE = 1024 };

static void Summarize(const Flow *flow, TgSolution *solution)
{
  const TgRitzRow *const whole = &flow->rows[0];
  solution->panel_count = TgRitzGetState(flow->ritz).panels;
  solution->breaks = TgRitzBreaks(flow->ritz);
  solution->summary = (TgFlowSummary){.Q = (double)whole->value[TG_RITZ_Q],
                                      .omega_norm = (double)whole->value[TG_RITZ_OMEGA],
                                      .p_norm = (double)whole->value[TG_RITZ_P],
                                      .shear_bottom = (double)whole->shear_bottom,
                                      .fe_error = RelativeRadius(flow, 0),
                                      .method = TG_METHOD_RITZ,
                                      .series_order = flow->problem.order < 0 ? -1 : flow->problem.order,
                                      .unknowns = TgRitzGetState(flow->ritz).unknowns,
                                      .dp = (double)whole->value[TG_RITZ_DP],
                                      .p_moment = (double)whole->p_moment};
  for (int i = 0; i < solution->order_count; i++) {
    const int row = 1 + i;
    const long double *const value = flow->rows[row].value;
    solution->errors[i] = (TgOrderErrors){.order = solution->orders[i],
                                          .u = (double)value[TG_RITZ_VELOCITY],
                                          .omega = (double)value[TG_RITZ_OMEGA],
                                          .p = (double)value[TG_RITZ_P],
                                          .Q = (double)value[TG_RITZ_Q],
                                          .fe_error = RelativeRadius(flow, row),
                                          .dp = (double)value[TG_RITZ_DP],
                                          .p_moment = (double)flow->rows[row].p_moment};
  }
}

static TgStatus Solve(const TgSolveSettings *settings, const TgRoute *route, TgSolution *solution)
{
  (void)route;
  Flow *const flow = solution->state = malloc(sizeof *flow);
  if (flow)
    *flow = (Flow){solution->series,
                   {.eps = solution->eps, .order_count = solution->order_count, .orders = solution->orders},
                   solution->first_wanted,
                   settings->goal,
                   .digits = solution->digits};
  const TgStatus own = flow ? Enclose(flow) : TgOutOfMemory();
  const TgStatus failed = TgSolutionAgree(solution, own == TG_INACCURATE ? TG_OK : own);
  if (failed) return failed;
  Summarize(flow, solution);
  FillIntervals(flow, &solution->intervals);
  solution->has_intervals = true;
  return TgSolutionAgree(solution, own);
}

static TgFields FieldsOf(const TgRitzPoint *at)
{
  return (TgFields){at->psi_y, 0 - at->psi_x, at->omega, at->p};
}

static void KeepPoint(const TgSolution *solution, const TgRitzPoint *rows, TgFlowPoint *flow,
                      TgFields *errors)
{
  const double eps = solution->eps;
  const TgFields f = FieldsOf(rows);
  *flow = (TgFlowPoint){.u = f.u,
                        .v = f.v,
                        .omega = f.omega,
                        .p = f.p,
                        .tau = rows->psi_yy - eps * eps * rows->psi_xx,
                        .gamma = -2 * eps * rows->psi_xy};
  for (int i = 0; errors && i < solution->order_count; i++)
    errors[i] = TgSeriesIsExact(solution->series) ? (TgFields){0} : FieldsOf(rows + 1 + i);
}

static TgStatus Sample(const TgSolution *solution, size_t count, const double *x, const double *s,
                       TgFlowPoint *flow, TgFields *errors)
{
  const Flow *const enclosed = solution->state;
  const size_t orders = (size_t)solution->order_count;
  const int rows = errors ? 1 + solution->order_count : 1;
  TgRitzPoint *const values = malloc(POINTS_AT_ONCE * (size_t)rows * sizeof *values);
  TgStatus status = values ? TG_OK : TgOutOfMemory();
  for (size_t i = 0; i < count && !status; i++) {
    const size_t j = i % POINTS_AT_ONCE;
    if (j == 0)
      status = TgRitzSample(enclosed->ritz, count - i < POINTS_AT_ONCE ? count - i : POINTS_AT_ONCE, x + i,
                            s + i, rows, values);
    if (!status)
      KeepPoint(solution, values + j * (size_t)rows, flow + i, errors ? errors + i * orders : NULL);
  }
  free(values);
  return TgSolutionAgree(solution, status);
}

static void Destroy(void *state)
{
  if (state) TgRitzDestroy(((Flow *)state)->ritz);
  free(state);
}

const TgBackend tg_ritz_backend = {.solve = Solve, .sample = Sample, .destroy = Destroy};
