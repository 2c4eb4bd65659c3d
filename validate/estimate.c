#include "validate/estimate.h"

#include "expansion/series.h"
#include "fem/integrals.h"

#include <math.h>

/* Fields converge at order 5 and norms at about 8. The estimates count on less, as coarse meshes fall short.
 */
static const double SAFE_RATE = 4.5, COARSE_RATE = 3;
static const double COARSE_FINENESS = 8;

/* The L2 error of a field for each unit of the solver's own estimate, and the relative round-off of a solve.
 */
static const double SOLVER_AMPLIFICATION = 10, ROUND_OFF = 2e-14;

/* A field below this share of the wall speeds counts as zero, and is measured against the speeds. */
static const double ZERO_FIELD = 1e-11;

double TgEstimateRate(int row)
{
  return row ? 7 : 5;
}

static double Relative(const TgPlan *plan, long double error, double norm)
{
  const long double speed = TgPlanSize(plan, TG_NO_SERIES);
  return (double)(error / (norm > ZERO_FIELD * speed ? norm : speed));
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
  const long double error = SOLVER_AMPLIFICATION * plan->scale;
  return relative_error / RelativeRow(plan, norms, row, error, error);
}

/* A term is about as large as the error of the series that ends before it; Reynolds' pressure goes with
 * V0 + V1, and with the drive. */
static double Floor(const TgPlan *plan, const TgNorms *norms, int row)
{
  const TgSpeeds speeds = TgSeriesSpeeds(plan->series);
  const double driven = TgSeriesSpeedScale(plan->series) - fabs(speeds.bottom) - fabs(speeds.top);
  long double pressure = 0, summed = 0, solved = TgSeriesSeamError(plan->series, plan->eps);
  if (plan->method != TG_METHOD_SERIES) solved += ROUND_OFF * plan->scale;
  for (int order = 0; order <= TgRowsHighestOrder(plan); order += 2) {
    const double resolution = plan->terms->term[order / 2].resolution_error + 1e-15;
    if (TgRowWeight(plan, row, order) != 0) {
      summed += resolution * TgPlanSize(plan, order - 2);
      pressure += resolution *
                  (order ? TgPlanSize(plan, order - 2) : fabs(speeds.bottom + speeds.top) + fabs(driven));
    }
    if (order == plan->order) solved += resolution * plan->scale;
  }
  /* The terms of v are as accurate as those of u, whatever eps is. */
  const long double velocity = solved + summed * (row == 0 ? fmin(1, plan->eps) : 1);
  return RelativeRow(plan, norms, row, velocity, solved + pressure);
}

/* The error of a level for each unit of its difference from the second. */
static double Richardson(const TgLevel *level, const TgLevel *second)
{
  const double rate = fmin(level->fineness, second->fineness) < COARSE_FINENESS ? COARSE_RATE : SAFE_RATE;
  return 1 / fabs(pow(level->fineness / second->fineness, rate) - 1);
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
  return fmax(1, fmax(errors->u, 10 * errors->p) / (double)TgPlanSize(plan, errors->order));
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
    /* A change of the norms can vanish by chance; a small part of the fields' change guards against that. */
    const double guard = 1e-3 * RelativeRow(plan, norms, row, distance.omega, distance.p);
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
