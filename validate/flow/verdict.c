#include "validate/flow/verdict.h"

#include <math.h>

#include "expansion/series.h"

enum { FLOW, PRESSURE, DRAG, LOAD, PUMPED, CRITERIA };

/* One thing that is judged: its relative error, and the relative doubt in Stokes' value. */
typedef struct {
  bool counts;
  double error, doubt;
} Criterion;

typedef struct {
  Criterion of[CRITERIA];
} Criteria;

/* A travelling wave pumps Q less its walls' speed times the area, and that may be far below either. */
static Criterion PumpedFlux(const TgChannel *channel, double Q, Criterion flux)
{
  const TgSpeeds V = channel->drive.speeds;
  if (V.bottom != V.top || V.bottom == 0 || channel->drive.kind != TG_DRIVE_DP) return (Criterion){0};
  const double gain = Q / (Q - V.bottom * TgFluidShapeOf(channel).area);
  const bool is_zero =
      fabs(gain) * flux.doubt >= TG_DOUBT_OF_ZERO && fabs(flux.error) * TG_DOUBT_OF_ZERO <= flux.doubt;
  return (Criterion){isfinite(gain * flux.error) && !is_zero, gain * flux.error, fabs(gain) * flux.doubt};
}

/* Q is the flux that the errors are relative to. */
static Criteria CriteriaOf(const TgChannel *channel, double Q, TgRelativeErrors errors,
                           TgRelativeErrors doubt)
{
  const TgSpeeds V = channel->drive.speeds;
  const bool bottom_slides = V.bottom != 0 && TgChannelHasFlatBottom(channel);
  const bool top_slides = V.top != 0 && TgCurveIsFlat(channel->top);
  return (Criteria){{[FLOW] = channel->drive.kind == TG_DRIVE_DP ? (Criterion){true, errors.Q, doubt.Q}
                                                                 : (Criterion){true, errors.dp, doubt.dp},
                     [PRESSURE] = {true, errors.p, doubt.p},
                     [DRAG] = bottom_slides ? (Criterion){true, errors.drag, doubt.drag}
                                            : (Criterion){top_slides, errors.drag_top, doubt.drag_top},
                     [LOAD] = {channel->stated.has_ambient, errors.load, doubt.load},
                     [PUMPED] = PumpedFlux(channel, Q, (Criterion){true, errors.Q, doubt.Q})}};
}

static double ErrorOf(Criterion criterion)
{
  return criterion.counts ? criterion.error : NAN;
}

static double Worst(const Criteria *criteria)
{
  double worst = NAN;
  for (int i = 0; i < CRITERIA; i++) worst = fmax(worst, fabs(ErrorOf(criteria->of[i])));
  return worst;
}

/* If Stokes' value and the difference from it are each wrong by the doubt d, the true relative error lies
 * between (|error| - d)/(1 + d) and (|error| + d)/(1 - d). An error that is not a number passes only where
 * both are zero, for a solve that is fine enough to say so. */
static TgJudgement JudgeOne(Criterion criterion, double least_doubt, double tolerance)
{
  const double error = fabs(criterion.error), doubt = fmax(criterion.doubt, least_doubt);
  if (isnan(error))
    return criterion.doubt >= TG_DOUBT_OF_ZERO && least_doubt <= tolerance ? TG_MEETS : TG_UNDECIDED;
  if (error - doubt > tolerance * (1 + doubt)) return TG_MISSES;
  return error + doubt <= tolerance * (1 - doubt) ? TG_MEETS : TG_UNDECIDED;
}

static TgJudgement Judge(const Criteria *criteria, double fe_error, double tolerance)
{
  TgJudgement all = TG_MEETS;
  for (int i = 0; i < CRITERIA && all != TG_MISSES; i++) {
    if (!criteria->of[i].counts) continue;
    const TgJudgement one = JudgeOne(criteria->of[i], TG_ESTIMATE_SLACK * fe_error, tolerance);
    if (one != TG_MEETS) all = one;
  }
  return all;
}

static double WorstOf(const TgChannel *channel, const TgFlowModel *truth, TgRelativeErrors errors,
                      TgRelativeErrors doubt)
{
  const Criteria criteria = CriteriaOf(channel, truth->quantities.Q, errors, doubt);
  return fmax(0, Worst(&criteria));
}

TgCauses TgCausesOf(const TgComparison *comparison, const TgCavitation *cavitation, const TgChannel *channel)
{
  TgCauses causes = {NAN, NAN, cavitation->state == TG_FILM_FULL ? 0 : NAN, TG_STOKES_MODEL};
  double full = 0;
  if (comparison->count) {
    const TgFlowModel *const flow = comparison->models;
    const TgFlowModel *const stokes = comparison->has_inertia ? &comparison->stokes : flow;
    causes.shape = WorstOf(channel, stokes, comparison->shape, comparison->doubt);
    if (comparison->has_inertia) causes.inertia = WorstOf(channel, flow, stokes->relative, comparison->doubt);
    causes.best = flow->order;
    full = WorstOf(channel, flow, flow[1].relative, comparison->doubt);
  }
  if (cavitation->is_solved)
    causes.cavitation = WorstOf(channel, &cavitation->model, cavitation->reynolds, (TgRelativeErrors){0});
  if (causes.cavitation > full) causes.best = TG_CAVITATING_MODEL;
  return causes;
}

TgVerdict TgJudge(const TgComparison *comparison, const TgCavitation *cavitation, const TgChannel *channel,
                  double fe_error, double tolerance)
{
  const bool is_against_cavities = TgCausesOf(comparison, cavitation, channel).best == TG_CAVITATING_MODEL;
  const Criteria reynolds = CriteriaOf(
      channel, (is_against_cavities ? &cavitation->model : comparison->models)->quantities.Q,
      is_against_cavities ? cavitation->reynolds : comparison->models[1].relative, comparison->doubt);
  const bool finds_flux = channel->drive.kind == TG_DRIVE_DP;
  TgVerdict verdict = {.tolerance = tolerance,
                       .reynolds = {.Q = finds_flux ? ErrorOf(reynolds.of[FLOW]) : NAN,
                                    .dp = finds_flux ? NAN : ErrorOf(reynolds.of[FLOW]),
                                    .load = ErrorOf(reynolds.of[LOAD]),
                                    .drag = ErrorOf(reynolds.of[DRAG]),
                                    .drag_top = NAN,
                                    .p = ErrorOf(reynolds.of[PRESSURE])},
                       .worst = Worst(&reynolds),
                       .judgement = Judge(&reynolds, fe_error, tolerance),
                       .lowest_order = -1,
                       .lowest_worst = NAN,
                       .highest_order = comparison->models[comparison->count - 1].order,
                       .pumped = ErrorOf(reynolds.of[PUMPED])};
  if (cavitation->state == TG_FILM_CAVITATES) verdict.judgement = TG_MISSES;
  else if (TgMayHaveCavities(cavitation) && verdict.judgement == TG_MEETS) verdict.judgement = TG_UNDECIDED;
  if (TgMayHaveCavities(cavitation)) return verdict;
  for (int i = 1; i < comparison->count && verdict.lowest_order < 0; i++) {
    const Criteria criteria = CriteriaOf(channel, comparison->models->quantities.Q,
                                         comparison->models[i].relative, comparison->doubt);
    if (Judge(&criteria, fe_error, tolerance) != TG_MEETS) continue;
    verdict.lowest_order = comparison->models[i].order;
    verdict.lowest_worst = Worst(&criteria);
  }
  return verdict;
}

/* ---- With no mesh ---- */

/* Beyond those of the tolerance, so that the errors near it come with three digits. */
enum { SPARE_DIGITS = 3 };

static const TgInterval none = {NAN, NAN};

/* Where the divisor cannot be told from zero: unbounded, or empty if there is no estimate either. */
static TgInterval Quotient(TgInterval above, TgInterval below, double estimate)
{
  if (!(below.lo > 0 || below.hi < 0)) return isnan(estimate) ? none : (TgInterval){-INFINITY, INFINITY};
  const double ends[] = {above.lo / below.lo, above.lo / below.hi, above.hi / below.lo, above.hi / below.hi};
  return (TgInterval){fmin(fmin(ends[0], ends[1]), fmin(ends[2], ends[3])),
                      fmax(fmax(ends[0], ends[1]), fmax(ends[2], ends[3]))};
}

static TgInterval Negated(TgInterval interval)
{
  return (TgInterval){-interval.hi, -interval.lo};
}

/* A pressure's size is a norm. It moves by at most the change in rms, plus this many times that in dp: the
 * spread of x is at most 1/2, and 1/sqrt(12) comes on top. */
static const double SIZE_PER_DP = 0.79;

static TgInterval SizeInterval(double size, TgInterval norm, TgInterval dp, double area)
{
  const double radius = (norm.hi - norm.lo) / 2 / sqrt(area) + SIZE_PER_DP * (dp.hi - dp.lo) / 2;
  return (TgInterval){fmax(0, size - radius), size + radius};
}

static TgGuarantee Enclose(const TgSolution *solution, const TgComparison *comparison, int i)
{
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  const TgIntervals *const flow = &solution->intervals;
  const TgErrorIntervals *const errors = &flow->errors[i];
  const TgFlowModel *const model = &comparison->models[i + 1];
  const bool finds_flux = channel->drive.kind == TG_DRIVE_DP;
  const double area = TgFluidShapeOf(channel).area;
  /* An interval that is cut off at zero is not centred on the value. */
  const TgInterval p_norm = {2 * solution->summary.p_norm - flow->p_norm.hi, flow->p_norm.hi},
                   p_error = {2 * solution->errors[i].p - errors->p.hi, errors->p.hi};
  return (TgGuarantee){finds_flux ? Quotient(Negated(errors->Q), flow->Q, model->relative.Q) : none,
                       finds_flux ? none : Quotient(Negated(errors->dp), flow->dp, model->relative.dp),
                       Quotient(SizeInterval(model->p_error, p_error, errors->dp, area),
                                SizeInterval(comparison->models->quantities.p_size, p_norm, flow->dp, area),
                                model->relative.p),
                       errors->order};
}

static bool Exceeds(TgInterval interval, double tolerance)
{
  return interval.hi > tolerance || interval.lo < -tolerance;
}

static TgGuarantee Guarantee(const TgSolution *solution, const TgComparison *comparison, double tolerance)
{
  TgGuarantee reynolds = Enclose(solution, comparison, 0);
  reynolds.order = -1;
  for (int i = 0; i < solution->intervals.order_count && reynolds.order < 0; i++) {
    const TgGuarantee own = Enclose(solution, comparison, i);
    if (!Exceeds(own.Q, tolerance) && !Exceeds(own.dp, tolerance) && !Exceeds(own.p, tolerance))
      reynolds.order = own.order;
  }
  return reynolds;
}

/* A flux or a dp that all but vanishes gets more digits, until it is told from zero. */
TgStatus TgCompareWithoutMesh(TgSeries *series, double eps, const TgOrders *orders, double tolerance,
                              TgMeshFreeFlow *flow, TgGuarantee *guarantee)
{
  TgOrders compared = {.count = 1};
  for (int i = 0; i < orders->count; i++)
    if (orders->values[i] > 0) compared.values[compared.count++] = orders->values[i];
  for (double digits = SPARE_DIGITS + fmax(0, floor(-log10(tolerance)));; digits += SPARE_DIGITS) {
    const TgSolveSettings settings = {.orders = compared.values,
                                      .order_count = compared.count,
                                      .method = TG_METHOD_RITZ,
                                      .digits = (int)fmin(digits, TG_MOST_INTERVAL_DIGITS)};
    TgSolution *solution = NULL;
    TgStatus status = TgSolveFlow(MPI_COMM_NULL, series, eps, &settings, &solution);
    if (!solution) return status;
    const bool is_last = status || digits >= TG_MOST_INTERVAL_DIGITS;
    flow->summary = solution->summary;
    status = TgSolutionCompare(solution, &flow->comparison);
    if (!status) *guarantee = Guarantee(solution, &flow->comparison, tolerance);
    TgSolutionDestroy(solution);
    if (status || is_last || !(isinf(guarantee->Q.hi) || isinf(guarantee->dp.hi))) return status;
  }
}
