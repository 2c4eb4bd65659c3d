#include "validate/quantities.h"

#include <math.h>
#include <stdlib.h>

#include "base/status.h"
#include "expansion/series.h"
#include "expansion/tabulate.h"
#include "validate/solution_state.h"
#include "validate/wall_loads.h"

/* A quantity counts as zero within this many times the solution's estimated error, or within round-off. */
static const double ZERO_MARGIN = 10, ROUND_OFF = 1e-13;

static void AddConductance(const TgChannel *channel, TgQuantities *quantities)
{
  const TgSpeeds V = channel->drive.speeds;
  const bool applies = V.bottom == 0 && V.top == 0 && quantities->dp != 0;
  quantities->conductance = applies ? quantities->Q / quantities->dp : NAN;
  quantities->aperture = cbrt(12 * quantities->conductance);
}

/* ---- The series ---- */

/* Adds a quantity of one term on the lower wall, where P_n(2s - 1) is (-1)^n, to values[panel][node]. */
static void AddOnWall(const TgTerms *terms, int order, TgQuantity quantity, long double weight,
                      double *values)
{
  const double *coefficient = terms->term[order / 2].coefficients[quantity];
  for (int i = 0; i < terms->panel_count * TG_PANEL_NODES; i++) {
    double sum = 0;
    for (int n = 0; n < order + 4; n++, coefficient++) sum += n % 2 ? -*coefficient : *coefficient;
    values[i] += (double)(weight * sum);
  }
}

static TgStatus SumOnWall(const TgSeries *series, const TgTerms *terms, double eps, int last_order,
                          TgQuantities *quantities)
{
  const TgPanelRule *const rule = TgSeriesRule(series);
  const size_t count = (size_t)terms->panel_count * TG_PANEL_NODES;
  double *const p = calloc(2 * count, sizeof *p), *const omega = p + count;
  if (!p) return TgOutOfMemory();
  *quantities = (TgQuantities){.shear_bottom = TgTermsBottomShear(terms, rule, eps, last_order)};
  for (int order = last_order; order >= 0; order -= 2) {
    const long double weight = powl(eps, order);
    quantities->Q += (double)(weight * terms->term[order / 2].flux);
    quantities->dp += (double)(weight * terms->term[order / 2].dp);
    AddOnWall(terms, order, TG_PRESSURE, weight, p);
    AddOnWall(terms, order, TG_PSI_YY, -weight, omega);
    if (order > 0) AddOnWall(terms, order - 2, TG_PSI_XX, -weight, omega);
  }
  TgWallValues values = {rule, terms->panel_count, terms->breaks, p, omega, 0};
  TgNodal weights;
  TgPanelRuleInterpolate(rule, 0, weights);
  for (int node = 0; node < TG_PANEL_NODES; node++) values.p_start += weights[node] * p[node];
  TgWallLoads(TgSeriesChannel(series), &values, quantities);
  AddConductance(TgSeriesChannel(series), quantities);
  free(p);
  return TG_OK;
}

TgStatus TgSeriesQuantities(TgSeries *series, double eps, int order, TgQuantities *quantities)
{
  const TgTerms *terms;
  const TgStatus status = TgSeriesTerms(series, order, &terms);
  return status ? status : SumOnWall(series, terms, eps, order, quantities);
}

/* ---- The Stokes flow ---- */

TgStatus TgSampleWallQuantities(const TgSolution *solution, int count, const double *breaks,
                                TgQuantities *quantities)
{
  /* The last point is x = 0. */
  const TgPanelRule *const rule = TgSeriesRule(solution->series);
  const size_t nodes = (size_t)count * TG_PANEL_NODES, points = nodes + 1;
  double *const x = calloc(4 * points, sizeof *x), *const s = x + points, *const p = s + points,
                *const omega = p + points;
  TgFlowPoint *const flow = calloc(points, sizeof *flow);
  TgStatus status = TgSolutionAgree(solution, x && flow ? TG_OK : TgOutOfMemory());
  for (size_t i = 0; i < nodes && !status; i++) {
    const double *const ends = breaks + i / TG_PANEL_NODES;
    x[i] = ends[0] + (ends[1] - ends[0]) * rule->points[i % TG_PANEL_NODES];
  }
  if (!status) status = TgSolutionSampleAll(solution, points, x, s, flow, NULL);
  for (size_t i = 0; i < points && !status; i++) p[i] = flow[i].p, omega[i] = flow[i].omega;
  if (!status)
    TgWallLoads(TgSeriesChannel(solution->series), &(TgWallValues){rule, count, breaks, p, omega, p[nodes]},
                quantities);
  free(x);
  free(flow);
  return status;
}

static TgStatus MeasureStokes(const TgSolution *solution, const TgTerms *terms, TgQuantities *quantities)
{
  *quantities = (TgQuantities){
      .Q = solution->summary.Q, .dp = solution->dp, .shear_bottom = solution->summary.shear_bottom};
  const TgStatus status =
      solution->backend->measure_wall
          ? solution->backend->measure_wall(solution, quantities)
          : TgSampleWallQuantities(solution, terms->panel_count, terms->breaks, quantities);
  AddConductance(TgSeriesChannel(solution->series), quantities);
  return status;
}

/* ---- One against the other ---- */

/* The sizes below which Stokes' quantities count as zero. */
static TgRelativeErrors Zeros(const TgSolution *solution)
{
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  const double share = ZERO_MARGIN * solution->summary.fe_error + ROUND_OFF;
  const double h_min = TgCurveMinimum(channel->gap).value, h_max = TgCurveMaximum(channel->gap).value;
  const double speed = TgSeriesSpeedScale(solution->series), root_area = sqrt((h_min + h_max) / 2);
  /* Between flat walls the pressure may be round-off itself. */
  const double no_pressure = ROUND_OFF * speed / (h_max * h_max);
  const double pressure = share * solution->summary.p_norm / root_area + no_pressure;
  const bool finds_flux = channel->drive.kind == TG_DRIVE_DP;
  return (TgRelativeErrors){.Q = finds_flux ? share * speed * h_min / 2 : 0,
                            .dp = finds_flux ? 0 : pressure,
                            .load = pressure,
                            .drag = share * solution->summary.omega_norm / root_area + no_pressure * h_max,
                            .p = no_pressure * root_area};
}

static double Relative(double excess, double stokes, double zero)
{
  return fabs(stokes) > zero ? excess / stokes + 0 : NAN;
}

static TgRelativeErrors Compare(const TgSolution *solution, int i, const TgQuantities *stokes,
                                const TgQuantities *model)
{
  const TgRelativeErrors zero = Zeros(solution);
  return (TgRelativeErrors){.Q = Relative(-solution->errors[i].Q, stokes->Q, zero.Q),
                            .dp = Relative(-solution->dp_errors[i], stokes->dp, zero.dp),
                            .load = Relative(model->load - stokes->load, stokes->load, zero.load),
                            .drag = Relative(model->drag - stokes->drag, stokes->drag, zero.drag),
                            .p = Relative(solution->errors[i].p, solution->summary.p_norm, zero.p)};
}

TgStatus TgSolutionCompare(const TgSolution *solution, TgComparison *comparison)
{
  TgFlowModel *const stokes = comparison->models;
  *stokes = (TgFlowModel){TG_STOKES_MODEL, .relative = {NAN, NAN, NAN, NAN, NAN}};
  comparison->count = 1 + solution->order_count;
  const TgTerms *terms;
  TgStatus status =
      TgSeriesTermsBeyond(solution->series, solution->orders[solution->order_count - 1], &terms);
  status = TgSolutionAgree(solution, status);
  if (!status) status = MeasureStokes(solution, terms, &stokes->quantities);
  if (status) return status;
  for (int i = 0; i < solution->order_count && !status; i++) {
    TgFlowModel *const model = &comparison->models[i + 1];
    model->order = solution->orders[i];
    status = SumOnWall(solution->series, terms, solution->eps, model->order, &model->quantities);
    if (!status) model->relative = Compare(solution, i, &stokes->quantities, &model->quantities);
  }
  return TgSolutionAgree(solution, status);
}
