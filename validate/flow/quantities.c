#include "validate/flow/quantities.h"

#include <math.h>

#include "base/legendre.h"
#include "expansion/series.h"
#include "text/arrays.h"

/* A quantity counts as zero within this many times the solution's estimated error, or within round-off. */
static const double ZERO_MARGIN = 10, ROUND_OFF = 1e-13;

TgFlowModel TgUnknownModel(int order)
{
  return (TgFlowModel){
      order,
      {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN},
      NAN,
      NAN,
      NAN,
      {NAN, NAN, NAN, NAN, NAN, NAN}};
}

/* The integrals of f, f x and f x^2. */
static void IntegrateCurve(const TgCurve *curve, double moments[3])
{
  const TgPanelRule *const rule = TgGetPanelRule();
  const double *breaks;
  const int spans = TgCurveSpans(curve, &breaks);
  for (int span = 0; span < spans; span++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double width = breaks[span + 1] - breaks[span], x = breaks[span] + width * rule->points[node];
      double f;
      TgCurveTaylor(curve, x, 1, &f);
      const double part = width * rule->weights[node] * f;
      moments[0] += part;
      moments[1] += part * x;
      moments[2] += part * x * x;
    }
}

TgFluidShape TgFluidShapeOf(const TgChannel *channel)
{
  double h[3] = {0}, b[3] = {0}, start = 0;
  IntegrateCurve(channel->gap, h);
  if (channel->bottom) {
    IntegrateCurve(channel->bottom, b);
    TgCurveTaylor(channel->bottom, 0, 1, &start);
  }
  const double centroid = h[1] / h[0];
  return (TgFluidShape){h[0], centroid, h[2] / h[0] - centroid * centroid, b[0] - start};
}

/* The size of a pressure p of zero mean, from its L2 norm and the integral of p x. Its periodic part is
 * p + dp (x - centroid). Long doubles hold the square of a high order's error. */
static double PressureSize(const TgFluidShape *shape, long double norm, long double moment, long double dp)
{
  const long double periodic = (norm * norm + 2 * dp * moment) / shape->area + dp * dp * shape->variance;
  return (double)sqrtl(fmaxl(0, periodic) + dp * dp / 12);
}

/* Sets what follows from Q, dp, the lower wall's drag, and those two integrals of the pressure. */
static void Complete(const TgChannel *channel, const TgFluidShape *shape, double p_norm, double p_moment,
                     TgQuantities *quantities)
{
  const TgSpeeds V = channel->drive.speeds;
  const bool conducts = V.bottom == 0 && V.top == 0 && quantities->dp != 0;
  quantities->conductance = conducts ? quantities->Q / quantities->dp : NAN;
  quantities->aperture = cbrt(12 * quantities->conductance);
  quantities->drag_top = quantities->dp * shape->area - quantities->drag; /* the walls bear all of dp */
  quantities->p_rms = p_norm / sqrt(shape->area);
  quantities->p_size = PressureSize(shape, p_norm, p_moment, quantities->dp);
}

/* ---- The series ---- */

/* Sets the first last_order + 4 rows to a quantity of the series through that order, on one panel. */
static void SumTerms(const TgTerms *terms, int panel, TgQuantity quantity, double eps, int last_order,
                     TgNodal *rows)
{
  memset(rows, 0, (size_t)(last_order + 4) * sizeof *rows);
  for (int order = last_order; order >= 0; order -= 2)
    TgTermsAdd(terms, panel, order, quantity, pow(eps, order), rows);
}

/* Adds the integrals of p^2 and of p x over one panel's fluid. */
static void IntegratePressure(const TgTerms *terms, int panel, int count, TgNodal *p, long double *integrals)
{
  const TgPanelRule *const rule = TgGetPanelRule();
  const double left = terms->breaks[panel], width = terms->breaks[panel + 1] - left;
  const double *const h = terms->h + panel * TG_PANEL_NODES;
  for (int n = 0; n < count; n++) {
    long double square = 0;
    for (int i = 0; i < TG_PANEL_NODES; i++)
      square += (long double)p[n][i] * p[n][i] * (rule->weights[i] * h[i]);
    integrals[0] += width * square / (2 * n + 1);
  }
  for (int i = 0; i < TG_PANEL_NODES; i++)
    integrals[1] += width * rule->weights[i] * h[i] * p[0][i] * (left + width * rule->points[i]);
}

static TgStatus SumSeries(const TgSeries *series, const TgFluidShape *shape, const TgTerms *terms, double eps,
                          int last_order, TgQuantities *quantities)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  const int count = terms->panel_count, modes = last_order + 4;
  TgNodal *const p = calloc(3 * (size_t)count, sizeof *p), *const omega = p + count,
                 *const loaded = omega + count;
  if (!p) return TgOutOfMemory();
  *quantities = (TgQuantities){.shear_bottom = TgTermsBottomShear(terms, eps, last_order)};
  for (int order = last_order; order >= 0; order -= 2) {
    quantities->Q = quantities->Q * eps * eps + terms->term[order / 2].flux;
    quantities->dp = quantities->dp * eps * eps + terms->term[order / 2].dp;
  }
  long double integrals[2] = {0, 0};
  for (int panel = 0; panel < count; panel++) {
    TgNodal rows[TG_MAX_ROWS];
    SumTerms(terms, panel, TG_PRESSURE, eps, last_order, rows);
    TgRowsEvaluate(modes, rows, 0, p[panel]);
    TgRowsEvaluate(modes, rows, TgChannelLoadsTop(channel), loaded[panel]);
    IntegratePressure(terms, panel, modes, rows, integrals);
    SumTerms(terms, panel, TG_PSI_YY, eps, last_order, rows);
    for (int order = last_order; order > 0; order -= 2)
      TgTermsAdd(terms, panel, order - 2, TG_PSI_XX, pow(eps, order), rows);
    TgRowsEvaluate(modes, rows, 0, omega[panel]);
    for (int node = 0; node < TG_PANEL_NODES; node++) omega[panel][node] *= -1;
  }
  const int panel = TgFindInterval(count, terms->breaks, channel->stated.ambient_at);
  const double *const ends = terms->breaks + panel;
  const double ambient =
      TgPanelInterpolate(loaded[panel], (channel->stated.ambient_at - ends[0]) / (ends[1] - ends[0]));
  TgWallLoads(series, &(TgWallValues){count, terms->breaks, *p, *omega, *loaded, ambient, NULL, {*loaded}},
              quantities);
  Complete(channel, shape, (double)sqrtl(integrals[0]), (double)integrals[1], quantities);
  free(p);
  return TG_OK;
}

TgStatus TgSeriesQuantities(TgSeries *series, double eps, int order, TgQuantities *quantities)
{
  const TgTerms *terms;
  const TgFluidShape shape = TgFluidShapeOf(TgSeriesChannel(series));
  const TgStatus status = TgSeriesTerms(series, order, &terms);
  return status ? status : SumSeries(series, &shape, terms, eps, order, quantities);
}

/* ---- The Stokes flow ---- */

static TgStatus MeasureStokes(const TgSolution *solution, const TgFluidShape *shape, TgQuantities *quantities)
{
  *quantities = (TgQuantities){
      .Q = solution->summary.Q, .dp = solution->summary.dp, .shear_bottom = solution->summary.shear_bottom};
  const TgStatus status = TgSolutionLoads(solution, quantities);
  Complete(TgSeriesChannel(solution->series), shape, solution->summary.p_norm, solution->summary.p_moment,
           quantities);
  return status;
}

/* ---- One against the other ---- */

/* The sizes below which Stokes' quantities, and their errors, cannot be told from zero. */
static TgRelativeErrors Zeros(const TgSeries *series, const TgFlowSummary *summary,
                              const TgQuantities *stokes)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  const double share = ZERO_MARGIN * summary->fe_error + ROUND_OFF;
  const double h_min = TgCurveMinimum(channel->gap).value, h_max = TgCurveMaximum(channel->gap).value;
  const double speed = TgSeriesSpeedScale(series), root_area = sqrt((h_min + h_max) / 2);
  /* Between flat walls the pressure may be round-off itself. */
  const double no_pressure = ROUND_OFF * speed / (h_max * h_max);
  const double pressure = share * stokes->p_size + no_pressure;
  const double drag = share * summary->omega_norm / root_area + no_pressure * h_max;
  const bool finds_flux = channel->drive.kind == TG_DRIVE_DP;
  return (TgRelativeErrors){.Q = finds_flux ? share * speed * h_min / 2 : 0,
                            .dp = finds_flux ? 0 : pressure,
                            .load = pressure,
                            .drag = drag,
                            .drag_top = drag,
                            .p = no_pressure};
}

/* An error beside a value of exactly zero is large, and still a number. */
static double Relative(double error, double stokes, double zero)
{
  if (fabs(stokes) <= zero && fabs(error) <= zero) return NAN;
  return error / (stokes != 0 ? stokes : ROUND_OFF * zero) + 0;
}

static double Doubt(double stokes, double zero)
{
  return stokes != 0 ? TG_DOUBT_OF_ZERO * zero / fabs(stokes) : TG_DOUBT_OF_ZERO / ROUND_OFF;
}

static void Relate(const TgQuantities *stokes, TgRelativeErrors zero, TgFlowModel *model)
{
  const TgQuantities *const own = &model->quantities;
  model->relative = (TgRelativeErrors){
      .Q = Relative(model->Q_error, stokes->Q, zero.Q),
      .dp = Relative(model->dp_error, stokes->dp, zero.dp),
      .load = Relative(own->load - stokes->load, stokes->load, zero.load),
      .drag = Relative(own->drag - stokes->drag, stokes->drag, zero.drag),
      .drag_top = Relative(own->drag_top - stokes->drag_top, stokes->drag_top, zero.drag_top),
      .p = Relative(model->p_error, stokes->p_size, zero.p)};
}

void TgRelateModels(const TgSeries *series, const TgFlowSummary *summary, TgComparison *comparison)
{
  const TgQuantities *const stokes = &comparison->models->quantities;
  const TgRelativeErrors zero = Zeros(series, summary, stokes);
  comparison->doubt = (TgRelativeErrors){Doubt(stokes->Q, zero.Q),
                                         Doubt(stokes->dp, zero.dp),
                                         Doubt(stokes->load, zero.load),
                                         Doubt(stokes->drag, zero.drag),
                                         Doubt(stokes->drag_top, zero.drag_top),
                                         Doubt(stokes->p_size, zero.p)};
  for (int i = 1; i < comparison->count; i++) Relate(stokes, zero, &comparison->models[i]);
  if (comparison->has_inertia) Relate(stokes, zero, &comparison->stokes);
  else comparison->shape = comparison->models[1].relative;
}

/* The size of the pressure without inertia minus that with it, from samples on the panels. */
static TgStatus MeasurePressureChange(const TgSolution *solution, const TgFluidShape *shape,
                                      TgFlowModel *stokes)
{
  enum { ACROSS = 8, OF_PANEL = TG_PANEL_NODES * ACROSS };
  const TgPanelRule *const rule = TgGetPanelRule();
  double rows[ACROSS], row_weights[ACROSS], x[OF_PANEL], s[OF_PANEL], square = 0, moment = 0;
  TgFlowPoint with[OF_PANEL], without[OF_PANEL];
  TgGaussRule(ACROSS, rows, row_weights);
  TgStatus status = TG_OK;
  for (int panel = 0; panel < solution->panel_count && !status; panel++) {
    const double left = solution->breaks[panel], width = solution->breaks[panel + 1] - left;
    for (int i = 0; i < OF_PANEL; i++)
      x[i] = left + width * rule->points[i / ACROSS], s[i] = rows[i % ACROSS];
    status = TgSolutionSampleAll(solution, OF_PANEL, x, s, with, NULL);
    if (!status) status = TgSolutionSampleAll(solution->stokes, OF_PANEL, x, s, without, NULL);
    for (int i = 0; i < OF_PANEL && !status; i++) {
      double h = 0;
      TgCurveTaylor(TgSeriesChannel(solution->series)->gap, x[i], 1, &h);
      const double area = h * width * rule->weights[i / ACROSS] * row_weights[i % ACROSS],
                   change = without[i].p - with[i].p;
      square += area * change * change;
      moment += area * change * x[i];
    }
  }
  stokes->p_error = PressureSize(shape, sqrt(square), moment, stokes->dp_error);
  return status;
}

static TgStatus CompareWithoutInertia(const TgSolution *solution, const TgFluidShape *shape,
                                      TgComparison *comparison)
{
  TgComparison without;
  const TgStatus status = TgSolutionCompare(solution->stokes, &without);
  if (status) return status;
  comparison->shape = without.shape;
  comparison->stokes = without.models[0];
  comparison->stokes.Q_error = solution->stokes->summary.Q - solution->summary.Q;
  comparison->stokes.dp_error = solution->stokes->summary.dp - solution->summary.dp;
  return MeasurePressureChange(solution, shape, &comparison->stokes);
}

TgStatus TgSolutionCompare(const TgSolution *solution, TgComparison *comparison)
{
  const TgFluidShape shape = TgFluidShapeOf(TgSeriesChannel(solution->series));
  TgFlowModel *const stokes = comparison->models;
  comparison->has_inertia = solution->stokes;
  *stokes = TgUnknownModel(solution->stokes ? TG_NAVIER_STOKES_MODEL : TG_STOKES_MODEL);
  comparison->count = 1 + solution->order_count;
  const TgTerms *terms;
  TgStatus status =
      TgSeriesTermsBeyond(solution->series, solution->orders[solution->order_count - 1], &terms);
  status = TgSolutionAgree(solution, status);
  if (!status) status = MeasureStokes(solution, &shape, &stokes->quantities);
  if (!status && solution->stokes) status = CompareWithoutInertia(solution, &shape, comparison);
  if (status) return status;
  for (int i = 0; i < solution->order_count && !status; i++) {
    TgFlowModel *const model = &comparison->models[i + 1];
    *model = (TgFlowModel){solution->orders[i], .Q_error = -solution->errors[i].Q,
                           .dp_error = -solution->errors[i].dp,
                           .p_error = PressureSize(&shape, solution->errors[i].p,
                                                   solution->errors[i].p_moment, solution->errors[i].dp)};
    status = SumSeries(solution->series, &shape, terms, solution->eps, model->order, &model->quantities);
  }
  if (!status) TgRelateModels(solution->series, &solution->summary, comparison);
  return TgSolutionAgree(solution, status);
}
