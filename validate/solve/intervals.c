#include "validate/solve/intervals.h"

#include <float.h>
#include <math.h>

#include "base/status.h"
#include "expansion/series.h"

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
enum { MOST_PASSES = 8, MOST_HALVINGS = 2 };

/* ---- Where to start ---- */

static double Height(const TgChannel *channel)
{
  return TgCurveMaximum(channel->gap).value;
}

/* About the error in vorticity of the series cut off after this order; for no series, the flow's vorticity.
 */
static long double ErrorSize(const TgRitzProblem *problem, int order)
{
  const double *const norms = problem->terms->term[order > 0 ? order / 2 : 0].norms,
                      h = Height(problem->channel);
  if (order == TG_RITZ_NO_SERIES) return norms[TG_PSI_YY] + norms[TG_PSI_Y] / h;
  return powl(problem->eps, order + 2) * (norms[TG_PSI_XX] + h * norms[TG_PSI_XY]);
}

/* The relative radius that the goal allows. */
static double Tolerance(const TgEnclosureRequest *request)
{
  return pow(10, -request->digits) / (request->goal == TG_GOAL_ERRORS ? 2 : 1);
}

static bool IsGoal(const TgEnclosureRequest *request, int i)
{
  return request->goal == TG_GOAL_ERRORS && i >= request->first_wanted;
}

/* Returns about the eta that will be needed. */
static long double ChooseOrder(const TgEnclosureRequest *request, TgRitzProblem *problem)
{
  const long double flow = ErrorSize(problem, TG_RITZ_NO_SERIES);
  long double needed = Tolerance(request) * flow, smallest = INFINITY;
  for (int i = 0; i < request->order_count; i++)
    needed = fminl(needed, (IsGoal(request, i) ? Tolerance(request) : FEW_DIGITS) *
                               ErrorSize(problem, request->orders[i]));
  for (int order = 0; order <= problem->terms->max_order; order += 2)
    smallest = fminl(smallest, ErrorSize(problem, order));
  /* The series' own misfit is its error over eps. */
  const long double enough =
      fmaxl(NEAR_SMALLEST * smallest, 0.01 * needed * fmin(1, problem->eps * Height(problem->channel)));
  problem->order = 0;
  while (ErrorSize(problem, problem->order) > enough) problem->order += 2;
  if (ErrorSize(problem, problem->order) > POOR_SERIES * flow) problem->order = TG_RITZ_NO_SERIES;
  return needed;
}

/* The highest degree along is the cheapest on the table's wide panels. The degree across is fitted to what
 * refinement finds for the paper's gaps: one for each digit in a thin gap, and two in a thick one. */
static TgRitzDegrees FirstDegrees(const TgRitzProblem *problem, long double needed)
{
  if (!(needed > 0)) return (TgRitzDegrees){7, 2};
  const double digits = (double)log10l(fmaxl(1, ErrorSize(problem, problem->order) / needed));
  const double thickness = (double)sqrtl(ErrorSize(problem, 0) / ErrorSize(problem, TG_RITZ_NO_SERIES));
  return (TgRitzDegrees){
      15, (int)(5 + fmin(digits, DBL_DIG) * (1 + fmin(1, 2 * thickness)) + problem->order / 4.0)};
}

/* The eta that the goal needs if each error is its next term, as it is where the series converges. Reaching
 * that first saves measuring a solve that is far too coarse. */
static long double LikelyEta(const TgEnclosureRequest *request, const TgRitzProblem *problem,
                             const TgRitz *ritz)
{
  long double eta = INFINITY;
  for (int i = -1; i < request->order_count; i++) {
    const int next = i < 0 ? 0 : request->orders[i] + 2;
    if (next > problem->terms->max_order || !(i < 0 ? request->goal == TG_GOAL_FIELDS : IsGoal(request, i)))
      continue;
    const TgTerm *const term = &problem->terms->term[next / 2];
    const double p =
        fmax(term->norms[TG_PRESSURE], 0.01 * term->norms[TG_PSI_YY] / Height(problem->channel)) /
        TgRitzConstant(ritz, TG_RITZ_P);
    eta = fminl(eta, powl(problem->eps, next) * fmin(term->velocity_norm, p));
  }
  return MARGIN * Tolerance(request) * eta;
}

static TgStatus Start(const TgEnclosureRequest *request, TgEnclosedFlow *flow)
{
  const int highest = request->order_count ? request->orders[request->order_count - 1] : 0;
  TgRitzProblem problem = {TgSeriesChannel(request->series), request->eps,
                           .order_count = request->order_count, .orders = request->orders};
  /* One more term than is asked about takes all the work out of a thin gap. */
  TgStatus status = TgSeriesTermsBeyond(request->series, highest, &problem.terms);
  if (status) return status;
  const long double needed = ChooseOrder(request, &problem);
  flow->height = Height(problem.channel);
  flow->start_order = problem.order;
  status = TgRitzCreate(&problem, FirstDegrees(&problem, needed), &flow->ritz);
  if (status) return status;
  const long double likely = TgSeriesIsExact(request->series) ? 0 : LikelyEta(request, &problem, flow->ritz);
  return TgRitzRefine(flow->ritz, likely > 0 ? likely : INFINITY);
}

/* ---- How far to go ---- */

/* Reynolds' p_x is the difference of 6 (V0 + V1)/h^2 and 12 Q/h^3, in long doubles. Between walls that are
 * nearly flat, their round-off may exceed the whole pressure. It is in the flow, and in none of the errors.
 */
static void AllowForCancellation(const TgSeries *series, TgEnclosedFlow *flow)
{
  static const long double ROUND_OFF = 64 * LDBL_EPSILON;
  const TgSpeeds V = TgSeriesSpeeds(series);
  const double h_min = TgCurveMinimum(TgSeriesGap(series)).value;
  if (!TgSeriesIsExact(series))
    flow->rows->slack[TG_RITZ_P] += ROUND_OFF * fabs(V.bottom + V.top) / (h_min * h_min) * sqrt(flow->height);
}

static TgStatus Measure(const TgEnclosureRequest *request, TgEnclosedFlow *flow)
{
  const TgStatus status = TgRitzMeasureRows(flow->ritz, flow->rows);
  if (!status) AllowForCancellation(request->series, flow);
  const long double eta = TgRitzGetState(flow->ritz).eta;
  const double seam = TgSeriesSeamError(request->series, request->eps);
  for (int row = 0; row <= request->order_count && !status; row++) {
    TgRitzRow *const measured = &flow->rows[row];
    if (row && TgSeriesIsExact(request->series)) *measured = (TgRitzRow){.value = {0}};
    for (TgRitzMeasure m = 0; m < TG_RITZ_MEASURES; m++) {
      const double constant = TgSeriesIsExact(request->series) ? 0 : TgRitzConstant(flow->ritz, m);
      measured->slack[m] += constant * seam;
      flow->radii[row][m] = constant * eta + measured->change[m] + measured->slack[m];
    }
  }
  return status;
}

/* What a measure's radius is compared with; negative if it is not judged. */
static long double Yardstick(const TgEnclosedFlow *flow, int row, TgRitzMeasure m)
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

double TgEnclosedError(const TgEnclosedFlow *flow, int row)
{
  long double worst = 0;
  for (TgRitzMeasure m = 0; m < TG_RITZ_MEASURES; m++)
    if (flow->radii[row][m] > 0 && Yardstick(flow, row, m) >= 0)
      worst = fmaxl(worst, fminl(flow->radii[row][m] / Yardstick(flow, row, m), FLT_MAX));
  return (double)worst;
}

typedef struct {
  long double eta;       /* that meets every demand that round-off allows */
  bool needs_quadrature; /* the change under a finer rule is in the way */
  double worst;          /* the goal's largest relative radius */
} Demands;

static void Demand(const TgEnclosedFlow *flow, int row, double tolerance, bool is_goal, Demands *demands)
{
  const TgRitzRow *const measured = &flow->rows[row];
  if (is_goal) demands->worst = fmax(demands->worst, TgEnclosedError(flow, row));
  for (TgRitzMeasure m = 0; m < TG_RITZ_MEASURES; m++) {
    const long double allowed = tolerance * Yardstick(flow, row, m);
    if (allowed < 0 || flow->radii[row][m] <= allowed) continue;
    const long double room = fmaxl(allowed - measured->slack[m], measured->slack[m] / 10);
    if (measured->change[m] > room / 2) demands->needs_quadrature = true;
    const long double left = room - fminl(measured->change[m], room / 2);
    demands->eta = fminl(demands->eta, MARGIN * left / TgRitzConstant(flow->ritz, m));
  }
}

static Demands ListDemands(const TgEnclosureRequest *request, const TgEnclosedFlow *flow)
{
  const double tolerance = Tolerance(request), few = fmax(tolerance, FEW_DIGITS);
  const bool for_fields = request->goal == TG_GOAL_FIELDS;
  Demands demands = {.eta = INFINITY};
  Demand(flow, 0, for_fields ? tolerance : few, for_fields, &demands);
  for (int i = 0; i < request->order_count; i++)
    Demand(flow, 1 + i, IsGoal(request, i) ? tolerance : few, IsGoal(request, i), &demands);
  return demands;
}

TgStatus TgEncloseFlow(const TgEnclosureRequest *request, TgEnclosedFlow *flow)
{
  flow->ritz = NULL;
  TgStatus status = TgRequireTool(TgSeriesChannel(request->series), TG_TOOL_RITZ), refined = TG_OK;
  if (!status) refined = Start(request, flow);
  if (refined != TG_INACCURATE && !status) status = refined;
  if (!status) status = Measure(request, flow);
  if (status || TgSeriesIsExact(request->series)) return status;
  Demands demands = ListDemands(request, flow);
  for (int pass = 0, halvings = 0; pass < MOST_PASSES && !refined; pass++) {
    if (demands.eta < TgRitzGetState(flow->ritz).eta) refined = TgRitzRefine(flow->ritz, demands.eta);
    else if (demands.needs_quadrature && halvings++ < MOST_HALVINGS) refined = TgRitzHalve(flow->ritz);
    else break;
    status = refined == TG_INACCURATE ? TG_OK : refined;
    if (!status) status = Measure(request, flow);
    if (status) return status;
    demands = ListDemands(request, flow);
  }
  if (demands.worst <= Tolerance(request)) return TG_OK;
  const char *const floor = TgSeriesSeamError(request->series, request->eps) > 0
                                ? "a wall's formula does not quite join itself at x = 0"
                                : "of round-off";
  return TgFail(
      TG_INACCURATE,
      "eps = %g: %d digits are out of reach, because %s; the intervals hold, with a relative radius of %.1e",
      request->eps, request->digits, refined ? TgLastError() : floor, demands.worst);
}

/* ---- The intervals ---- */

/* Rounds outward, which also covers a number that is too small for a double. */
static TgInterval Interval(const TgEnclosedFlow *flow, int row, TgRitzMeasure m)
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

void TgEnclosedIntervals(const TgEnclosureRequest *request, const TgEnclosedFlow *flow,
                         TgIntervals *intervals)
{
  const int order_count = request->order_count - request->first_wanted;
  *intervals = (TgIntervals){Interval(flow, 0, TG_RITZ_Q), Interval(flow, 0, TG_RITZ_DP),
                             Interval(flow, 0, TG_RITZ_OMEGA), Interval(flow, 0, TG_RITZ_P),
                             .order_count = order_count};
  for (int i = 0; i < order_count; i++) {
    const int row = 1 + request->first_wanted + i;
    TgErrorIntervals *const e = &intervals->errors[i];
    *e = (TgErrorIntervals){request->orders[row - 1],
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
static TgStatus CheckRange(const TgEnclosureRequest *request, const TgIntervals *intervals, TgStatus status)
{
  for (int i = 0; i < intervals->order_count; i++) {
    const TgErrorIntervals *const errors = &intervals->errors[i];
    if (!isfinite(errors->width))
      return TgFail(TG_FAILED,
                    "eps = %g: the error of order %d is outside the range of doubles; ask for lower orders",
                    request->eps, errors->order);
    if (!status && errors->width > 0 && fmin(errors->p.lo, fmin(errors->u.lo, errors->omega.lo)) == 0)
      status = TgFail(
          TG_INACCURATE,
          "eps = %g: the error of order %d is too small for a double; its interval holds, but starts at 0",
          request->eps, errors->order);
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
  const TgEnclosureRequest request = {series,
                                      eps,
                                      order_count,
                                      orders,
                                      .goal = order_count ? TG_GOAL_ERRORS : TG_GOAL_FIELDS,
                                      .digits = digits ? digits : TG_DEFAULT_INTERVAL_DIGITS};
  TgEnclosedFlow flow = {0};
  status = TgEncloseFlow(&request, &flow);
  if (status == TG_OK || status == TG_INACCURATE) {
    TgEnclosedIntervals(&request, &flow, intervals);
    status = CheckRange(&request, intervals, status);
  }
  TgRitzDestroy(flow.ritz);
  return status;
}
