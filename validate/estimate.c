#include "validate/estimate.h"

#include "expansion/series.h"
#include "fem/integrals.h"

#include <math.h>

/* Quartics' fields converge at order 5 and norms at about 8. The estimates count on less, as coarse meshes
 * fall short: below COARSE_FINENESS intervals across, on much less. */
static const double SAFE_RATE = 4.8, COARSE_RATE = 3, COARSE_FINENESS = 8;
/* The rate where the residuals do not fall at all. The error is then taken as some tens of times the change.
 */
static const double SLOWEST_RATE = 0.1;
/* Residuals that fall more slowly than half their order have not settled. */
static const double SETTLED_RATE = 2;
/* Residuals within this many times the solver's error, or below round-off in second derivatives, show no
 * rate. */
static const double SOLVER_MARGIN = 3, RESIDUAL_ROUND_OFF = 1e-10;
/* The L2 error of a field for each unit of the solver's own estimate. It is mostly below 0.3, but reaches 4
 * in a winding channel, whose slowest mode the preconditioner misses. That of eps v is under a tenth of it.
 */
static const double SOLVER_IN_FIELD = 4, SOLVER_IN_V = 0.4;
/* The relative round-off of a solve. */
static const double ROUND_OFF = 2e-14;
/* A tabulated term is a sum of some tens of rounded coefficients. */
static const double TERM_ROUND_OFF = 1e-15;
/* A field below this share of the flow's speed counts as zero, and is measured against that speed. */
static const double ZERO_FIELD = 1e-11;
/* A change of the norms between two meshes can vanish by chance. This share of the fields' change cannot. */
static const double CHANCE_GUARD = 1e-3;
/* The error of pressure is seldom below this share of the size of the next term. */
static const double PRESSURE_SHARE = 0.1;

/* What refinement plans with: the fields' order, and a little less than the norms'. */
double TgEstimateRate(int degree, int row)
{
  return (row ? 1.5 : 1) * (degree + 1);
}

bool TgFieldIsZero(const TgPlan *plan, double norm)
{
  return !(norm > ZERO_FIELD * TgPlanSize(plan, TG_NO_SERIES));
}

static double Relative(const TgPlan *plan, long double error, double norm)
{
  return (double)(error / (TgFieldIsZero(plan, norm) ? TgPlanSize(plan, TG_NO_SERIES) : norm));
}

static double RelativeFields(const TgPlan *plan, TgFields errors, TgFields norms)
{
  return fmax(fmax(Relative(plan, errors.u, norms.u), Relative(plan, errors.v, norms.v)),
              fmax(Relative(plan, errors.omega, norms.omega), Relative(plan, errors.p, norms.p)));
}

/* A row's relative error from these absolute ones, in the (1, eps) norm of velocity and in pressure. */
static double RelativeRow(const TgPlan *plan, const TgNorms *norms, int row, long double velocity,
                          long double pressure)
{
  if (row == 0)
    return fmax(fmax(Relative(plan, velocity, fmin(norms->by_area.u, norms->by_area.omega)),
                     Relative(plan, velocity / plan->eps, norms->by_area.v)),
                Relative(plan, pressure, norms->by_area.p));
  const TgErrors *const errors = &norms->errors[row - 1];
  return TgSeriesIsExact(plan->series)
             ? 0
             : (double)fmaxl(velocity / fmin(errors->u, errors->omega), pressure / errors->p);
}

double TgEstimateSolverTolerance(const TgPlan *plan, const TgNorms *norms, int row, double relative_error)
{
  const long double error = SOLVER_IN_FIELD * plan->scale;
  if (row) return relative_error / RelativeRow(plan, norms, row, error, error);
  const TgFields errors = {(double)error, (double)(SOLVER_IN_V * plan->scale / plan->eps), (double)error,
                           (double)error};
  return relative_error / RelativeFields(plan, errors, norms->by_area);
}

/* The error of a term's quantity in L2: from its resolution in x, and from rounding. */
static long double TermError(const TgTerm *term, TgQuantity quantity)
{
  return term->errors[quantity] + TERM_ROUND_OFF * term->norms[quantity];
}

/* The relative error of the force that drives the defect. */
static long double ForceError(const TgTerm *term)
{
  long double error = 0, norm = 0;
  for (TgQuantity quantity = TG_PSI_XXX; quantity <= TG_PSI_XYY; quantity++) {
    error += TermError(term, quantity);
    norm += term->norms[quantity];
  }
  return norm > 0 ? error / norm : 0;
}

/* The pressure's error holds that of the flux, which moves the velocity too. */
static double Floor(const TgPlan *plan, const TgNorms *norms, int row)
{
  const long double eps = plan->eps, h_max = TgCurveMaximum(TgSeriesGap(plan->series)).value;
  long double solved = TgSeriesSeamError(plan->series, plan->eps), velocity = 0, v = 0, pressure = 0;
  if (plan->method != TG_METHOD_SERIES) solved += ROUND_OFF * plan->scale;
  for (int order = 0; order <= TgRowsHighestOrder(plan); order += 2) {
    const TgTerm *const term = &plan->terms->term[order / 2];
    const long double weight = fabsl(TgRowWeight(plan, row, order));
    velocity += weight * (TermError(term, TG_PSI_Y) + TermError(term, TG_PSI_YY) +
                          h_max * TermError(term, TG_PRESSURE) +
                          eps * (2 * TermError(term, TG_PSI_XY) + eps * TermError(term, TG_PSI_XX)));
    v += weight * TermError(term, TG_PSI_X);
    pressure += weight * TermError(term, TG_PRESSURE);
    if (order == plan->order) solved += ForceError(term) * plan->scale;
  }
  if (row > 0) return RelativeRow(plan, norms, row, solved + velocity + eps * v, solved + pressure);
  const TgFields errors = {(double)(solved + velocity), (double)(solved / eps + v),
                           (double)(solved + velocity), (double)(solved + pressure)};
  return RelativeFields(plan, errors, norms->by_area);
}

/* The part of the functional's root that is the mesh's. */
static double MeshResidual(const TgLevel *level)
{
  const double noise = SOLVER_MARGIN * level->solver_error + RESIDUAL_ROUND_OFF;
  return sqrt(fmax(0, level->functional * level->functional - noise * noise));
}

/* Two meshes that both miss a ripple, or whose cells are both far too tall, agree with each other and not
 * with the flow. Their residuals then fail to fall. Quartics' fields converge one order faster than the
 * residuals do, once those have settled. A higher degree is done on meshes too coarse to count on that. */
static double Rate(const TgLevel *level, const TgLevel *second)
{
  const int degree = level->flow->space.degree;
  const double assumed = degree > 4                                                  ? degree
                         : fmin(level->fineness, second->fineness) < COARSE_FINENESS ? COARSE_RATE
                                                                                     : SAFE_RATE;
  const double residuals[] = {MeshResidual(level), MeshResidual(second)};
  if (residuals[0] == 0 || residuals[1] == 0) return assumed;
  const double seen = log(residuals[1] / residuals[0]) / log(level->fineness / second->fineness);
  return fmax(SLOWEST_RATE, fmin(assumed, seen + fmax(0, fmin(degree == 4, seen - SETTLED_RATE))));
}

/* The error of a level for each unit of its difference from the second. */
static double Richardson(const TgLevel *level, const TgLevel *second)
{
  return 1 / fabs(pow(level->fineness / second->fineness, Rate(level, second)) - 1);
}

/* Of a change in the fields and in the pressure drop, whose part -dp x has an rms of dp/sqrt(12). */
static TgFields PaperNorms(const TgPlan *plan, TgState squares, double dp)
{
  const long double scale = plan->scale;
  return (TgFields){(double)(scale * sqrt(squares.at[TG_U])),
                    (double)(scale * sqrt(squares.at[TG_V]) / plan->eps),
                    (double)(scale * sqrt(squares.at[TG_OMEGA])),
                    (double)(scale * (sqrt(squares.at[TG_P]) * plan->eps + fabs(dp) / sqrt(12)))};
}

static double NormChange(const TgErrors *errors, const TgErrors *second)
{
  return fmax(fabs(second->u / errors->u - 1),
              fmax(fabs(second->omega / errors->omega - 1), fabs(second->p / errors->p - 1)));
}

/* Where the mesh's error swamps a row, its norms are too large to measure that error against. The size of the
 * next term says by how much. */
static double Swamping(const TgPlan *plan, const TgErrors *errors)
{
  return fmax(1, fmax(errors->u, errors->p / PRESSURE_SHARE) / (double)TgPlanSize(plan, errors->order));
}

TgStatus TgEstimateFromLevels(const TgPlan *plan, const TgLevel *level, const TgLevel *second,
                              TgEstimate *estimate)
{
  const bool finer = level->fineness > second->fineness;
  const TgNorms *const norms = &level->norms;
  TgState by_area, by_section;
  const TgStatus status = TgFlowDistance(finer ? level->flow : second->flow,
                                         finer ? second->flow : level->flow, &by_area, &by_section);
  if (status) return status;

  *estimate = (TgEstimate){.mesh = {0}};
  const double dp = norms->fe_dp - second->norms.fe_dp;
  const TgFields distance = PaperNorms(plan, by_area, dp);
  const double share = Richardson(level, second);
  estimate->mesh[0] = share * fmax(RelativeFields(plan, distance, norms->by_area),
                                   RelativeFields(plan, PaperNorms(plan, by_section, dp), norms->by_section));
  for (int row = 1; row <= plan->order_count && !TgSeriesIsExact(plan->series); row++) {
    const double guard = CHANCE_GUARD * RelativeRow(plan, norms, row, distance.omega, distance.p);
    estimate->mesh[row] =
        share * fmax(guard, NormChange(&norms->errors[row - 1], &second->norms.errors[row - 1]));
    if (estimate->mesh[row] > 1) estimate->mesh[row] *= Swamping(plan, &norms->errors[row - 1]);
  }
  for (int row = 0; row <= plan->order_count; row++) {
    estimate->solver[row] = level->solver_error / TgEstimateSolverTolerance(plan, norms, row, 1);
    estimate->floor[row] = Floor(plan, norms, row);
  }
  return TG_OK;
}

TgStatus TgEstimateFromBounds(const TgPlan *plan, const TgNorms *norms, TgEstimate *estimate)
{
  long double velocity = 0, pressure = 0;
  const TgStatus status = TgPlanBoundDefect(plan, &velocity, &pressure);
  *estimate = (TgEstimate){.mesh = {0}};
  for (int row = 0; row <= plan->order_count && !status && !TgSeriesIsExact(plan->series); row++) {
    estimate->mesh[row] = RelativeRow(plan, norms, row, velocity, pressure);
    estimate->floor[row] = Floor(plan, norms, row);
  }
  return status;
}
