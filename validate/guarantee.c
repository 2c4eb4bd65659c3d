#include "validate/guarantee.h"

#include <math.h>

#include "expansion/series.h"
#include "validate/solution_state.h"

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

TgStatus TgCompareWithoutMesh(TgSeries *series, double eps, const TgOrders *orders, double tolerance,
                              TgMeshFreeFlow *flow, TgGuarantee *guarantee)
{
  TgOrders compared = {.count = 1};
  for (int i = 0; i < orders->count; i++)
    if (orders->values[i] > 0) compared.values[compared.count++] = orders->values[i];
  const double digits = fmin(SPARE_DIGITS + fmax(0, floor(-log10(tolerance))), TG_MOST_INTERVAL_DIGITS);
  const TgSettings settings = {.orders = compared.values,
                               .order_count = compared.count,
                               .method = TG_METHOD_RITZ,
                               .digits = (int)digits};
  TgSolution *solution = NULL;
  TgStatus status = TgSolve(MPI_COMM_NULL, series, eps, &settings, &solution);
  if (!solution) return status;
  flow->summary = TgSolutionSummary(solution);
  status = TgSolutionCompare(solution, &flow->comparison);
  if (!status) *guarantee = Guarantee(solution, &flow->comparison, tolerance);
  TgSolutionDestroy(solution);
  return status;
}

void TgNameGuarantee(TgNamedRow *row, const TgGuarantee *guarantee)
{
  TgNameNumber(row, "rel_Q_lo", guarantee->Q.lo);
  TgNameNumber(row, "rel_Q_hi", guarantee->Q.hi);
  TgNameNumber(row, "rel_dp_lo", guarantee->dp.lo);
  TgNameNumber(row, "rel_dp_hi", guarantee->dp.hi);
  TgNameNumber(row, "rel_p_lo", guarantee->p.lo);
  TgNameNumber(row, "rel_p_hi", guarantee->p.hi);
  TgNameInteger(row, "guaranteed_order", guarantee->order < 0 ? (double)NAN : guarantee->order);
}
