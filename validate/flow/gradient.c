#include "validate/flow/gradient.h"

#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "text/status.h"
#include "validate/flow/quantities.h"

/* The nodes then integrate a change of shape with 150 waves to round-off. */
enum { LEAST_PANELS = 16 };
/* W is taken from the flow while it makes up this share of it, which costs a digit at most. */
static const double LEAST_SHARE = 0.1;

typedef struct {
  double Q, dp, drag;
  double *omega; /* at the nodes */
} WallFlow;

typedef struct {
  TgSeries *series;
  const TgChannel *channel;
  const TgSolution *solution;
  bool of_top;
  size_t count;
  double *x, *s, *weight;
  WallFlow flow, A, W;
  TgStatus accuracy; /* TG_INACCURATE once a solve was */
} Work;

static TgStatus Agree(const Work *work, TgStatus status)
{
  return work->solution ? TgSolutionAgree(work->solution, status) : status;
}

static TgStatus GoOnIfInaccurate(Work *work, TgStatus status)
{
  if (status == TG_INACCURATE) work->accuracy = status;
  return status == TG_INACCURATE ? TG_OK : status;
}

static int Pieces(const double *ends)
{
  return (int)ceil(LEAST_PANELS * (ends[1] - ends[0]));
}

static TgStatus LayNodes(Work *work)
{
  const TgTerms *terms;
  const TgStatus status = TgSeriesTerms(work->series, 0, &terms);
  if (status) return status;
  size_t count = 1;
  for (int i = 0; i < terms->panel_count; i++) count += (size_t)Pieces(terms->breaks + i) * TG_PANEL_NODES;
  double **const arrays[] = {&work->x,          &work->s,       &work->weight,
                             &work->flow.omega, &work->A.omega, &work->W.omega};
  double *const block = calloc(count, sizeof arrays / sizeof *arrays * sizeof *block);
  if (!block) return TgOutOfMemory();
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) *arrays[i] = block + i * count;
  for (size_t i = 0; i < count; i++) work->s[i] = work->of_top;
  const TgPanelRule *const rule = TgGetPanelRule();
  work->count = 1;
  for (const double *ends = terms->breaks; ends < terms->breaks + terms->panel_count; ends++)
    for (int piece = 0; piece < Pieces(ends); piece++)
      for (int node = 0; node < TG_PANEL_NODES; node++, work->count++) {
        const double width = (ends[1] - ends[0]) / Pieces(ends);
        work->x[work->count] = ends[0] + width * (piece + rule->points[node]);
        work->weight[work->count] = width * rule->weights[node];
      }
  return TG_OK;
}

/* ---- Flows that a drive gives ---- */

static TgStatus MeasureReynolds(const Work *work, TgSeries *series, WallFlow *flow)
{
  TgQuantities quantities = {0};
  TgStatus status = TgSeriesQuantities(series, 1, 0, &quantities);
  *flow = (WallFlow){quantities.Q, quantities.dp, quantities.drag, flow->omega};
  for (size_t i = 0; i < work->count && !status; i++) {
    TgFields term = {0};
    status = TgSeriesTerm(series, 0, work->x[i], work->s[i], &term);
    flow->omega[i] = term.omega;
  }
  return status;
}

static TgStatus MeasureStokes(const Work *work, const TgSolution *solution, WallFlow *flow)
{
  TgComparison comparison = {0};
  TgFields *const fields = calloc(work->count, sizeof *fields);
  TgStatus status = Agree(work, fields ? TG_OK : TgOutOfMemory());
  if (!status) status = TgSolutionSample(solution, work->count, work->x, work->s, fields);
  for (size_t i = 0; i < work->count && fields && !status; i++) flow->omega[i] = fields[i].omega;
  if (!status && work->channel->drive.kind == TG_DRIVE_FLUX)
    status = TgSolutionCompare(solution, &comparison);
  *flow = (WallFlow){solution->summary.Q, solution->summary.dp, comparison.models[0].quantities.drag,
                     flow->omega};
  free(fields);
  return status;
}

static TgStatus SolveDriven(Work *work, TgDrive drive, WallFlow *flow)
{
  const TgSolution *const like = work->solution;
  TgChannel channel = *work->channel;
  channel.drive = drive;
  TgSeries *series = NULL;
  TgSolution *solution = NULL;
  TgStatus status = Agree(work, TgSeriesOfChannel(&channel, &series));
  if (!status && like) {
    const TgMethod method = like->summary.method == TG_METHOD_RITZ ? TG_METHOD_RITZ : TG_METHOD_AUTO;
    const TgSolveSettings settings = {.method = method, .digits = like->digits};
    status = GoOnIfInaccurate(work, TgSolveFlow(like->comm, series, like->eps, &settings, &solution));
  }
  if (!status) status = like ? MeasureStokes(work, solution, flow) : MeasureReynolds(work, series, flow);
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
  return status;
}

static TgStatus FindA(Work *work)
{
  const TgSpeeds V = work->channel->drive.speeds;
  const WallFlow *const flow = &work->flow;
  if (V.bottom != 0 || V.top != 0 || flow->dp == 0) return SolveDriven(work, (TgDrive){.value = 1}, &work->A);
  work->A = (WallFlow){flow->Q / flow->dp, 1, flow->drag / flow->dp, work->A.omega};
  for (size_t i = 0; i < work->count; i++) work->A.omega[i] = flow->omega[i] / flow->dp;
  return TG_OK;
}

/* ---- W, whose vorticity is also that under a flat upper wall of speed -1 ---- */

/* Where the flow is a flat wall's sliding plus dp A. */
static bool TakeWFromFlow(Work *work)
{
  const TgChannel *const channel = work->channel;
  const double speed = channel->drive.speeds.bottom - channel->drive.speeds.top;
  if (speed == 0 || !(work->of_top ? TgChannelHasFlatBottom(channel) : TgCurveIsFlat(channel->top)))
    return false;
  double whole = 0, part = 0;
  for (size_t i = 0; i < work->count; i++) {
    work->W.omega[i] = (work->flow.omega[i] - work->flow.dp * work->A.omega[i]) / speed;
    whole += work->weight[i] * fabs(work->flow.omega[i]);
    part += work->weight[i] * fabs(speed * work->W.omega[i]);
  }
  return part >= LEAST_SHARE * whole;
}

/* The flux through a section is C - b, for the C that makes the mean of p_x = 6/h^2 - 12 (C - b)/h^3 zero.
 * Returns about the norm of the vorticity. */
static double ReynoldsW(Work *work)
{
  double b, h, I3 = 0, C = 0, square = 0;
  for (size_t i = 0; i < work->count; i++) {
    TgChannelTaylor(work->channel, work->x[i], 1, &b, &h);
    I3 += work->weight[i] / (h * h * h);
    C += work->weight[i] * (h / 2 + b) / (h * h * h);
  }
  C /= I3;
  for (size_t i = 0; i < work->count; i++) {
    TgChannelTaylor(work->channel, work->x[i], 1, &b, &h);
    const double p_x = 6 / (h * h) - 12 * (C - b) / (h * h * h);
    work->W.omega[i] = 1 / h - (work->s[i] - 0.5) * h * p_x;
    square += work->weight[i] * (1 / h + h * h * h * p_x * p_x / 12);
  }
  return sqrt(square);
}

static TgStatus StokesW(Work *work, double norm)
{
  TgChannel channel = *work->channel;
  channel.drive = (TgDrive){0};
  TgRitzProblem problem = {&channel, work->solution->eps, .order = TG_RITZ_NO_SERIES, .bottom_slides = true};
  const int digits = work->solution->digits;
  TgRitz *ritz = NULL;
  TgRitzPoint *const points = calloc(work->count, sizeof *points);
  TgStatus status = points ? TgSeriesTerms(work->series, 0, &problem.terms) : TgOutOfMemory();
  if (!status) status = TgRitzCreate(&problem, (TgRitzDegrees){15, 4 + digits}, &ritz);
  if (!status)
    status =
        TgBlame(TgRitzRefine(ritz, pow(10, -digits) * norm), "the drag's gradient is short of its digits");
  status = GoOnIfInaccurate(work, Agree(work, status));
  if (!status) status = Agree(work, TgRitzSample(ritz, work->count, work->x, work->s, 1, points));
  for (size_t i = 0; i < work->count && points && !status; i++) work->W.omega[i] = points[i].omega;
  TgRitzDestroy(ritz);
  free(points);
  return status;
}

static TgStatus FindW(Work *work)
{
  const TgChannel *const channel = work->channel;
  if (TakeWFromFlow(work)) return TG_OK;
  if (TgChannelHasFlatBottom(channel)) return SolveDriven(work, (TgDrive){.speeds.bottom = 1}, &work->W);
  if (TgCurveIsFlat(channel->top)) return SolveDriven(work, (TgDrive){.speeds.top = -1}, &work->W);
  const double norm = ReynoldsW(work);
  if (!work->solution) return TG_OK;
  if (TgServes(channel, TG_TOOL_RITZ)) return StokesW(work, norm);
  for (size_t i = 0; i < work->count; i++) work->W.omega[i] = NAN;
  return TG_OK;
}

/* ---- The theorem ---- */

static TgGradientNode Densities(const Work *work, size_t i)
{
  const double omega = work->of_top ? work->flow.omega[i] : -work->flow.omega[i];
  const double Q = omega * work->A.omega[i],
               drag = omega * work->W.omega[i] - (work->of_top ? 0 : work->flow.dp);
  if (work->channel->drive.kind == TG_DRIVE_DP)
    return (TgGradientNode){work->x[i], work->weight[i], Q, 0, drag};
  const double dp = -Q / work->A.Q;
  return (TgGradientNode){work->x[i], work->weight[i], 0, dp, drag + dp * work->A.drag};
}

static TgStatus CheckWall(const TgChannel *channel, bool of_top)
{
  const char *const name = of_top ? "upper" : "lower";
  if (TgCurveHasCorners(of_top ? channel->top : channel->bottom))
    return TgFail(TG_BAD_INPUT, "the %s wall has corners, and a shape gradient needs a smooth one", name);
  if ((of_top ? channel->drive.speeds.top : channel->drive.speeds.bottom) == 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "the %s wall moves, and a shape gradient needs it at rest; set -%s to 0", name,
                of_top ? "v1" : "v0");
}

TgStatus TgShapeGradient(TgSeries *series, const TgSolution *solution, bool of_top, TgGradient *gradient)
{
  *gradient = (TgGradient){0};
  Work work = {series, TgSeriesChannel(series), solution, .of_top = of_top};
  TgStatus status = solution ? TgRequireTool(work.channel, TG_TOOL_GRADIENTS) : TG_OK;
  if (!status) status = CheckWall(work.channel, of_top);
  if (!status) status = Agree(&work, LayNodes(&work));
  if (!status)
    status =
        solution ? MeasureStokes(&work, solution, &work.flow) : MeasureReynolds(&work, series, &work.flow);
  if (!status) status = FindA(&work);
  if (!status) status = FindW(&work);
  if (!status) {
    *gradient = (TgGradient){work.count, calloc(work.count, sizeof *gradient->nodes)};
    status = Agree(&work, gradient->nodes ? TG_OK : TgOutOfMemory());
  }
  for (size_t i = 0; i < work.count && !status; i++) gradient->nodes[i] = Densities(&work, i);
  free(work.x);
  return status ? status : work.accuracy;
}
