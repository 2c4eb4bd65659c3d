#include "validate/corner_estimate.h"

#include "base/parallel/parallel.h"
#include "base/status.h"
#include "expansion/series.h"
#include "fem/integrals.h"
#include "validate/corner_loads.h"

#include <stdlib.h>

/* An estimate is at least this share of the model's error, since a change can vanish by chance. */
static const double LEAST_SHARE = 0.6;
/* Two levels whose errors are closer than this ratio are taken to be that far apart. */
static const double CLOSEST_LEVELS = 0.8;
/* A quantity below this share of its natural size counts as zero, and is measured against that. */
static const double ZERO = 1e-4, SMALL_FLUX = 1e-2;
static const double ROUND_OFF = 1e-12;

/* The L2 norms of a level's fields in the unit of the solve, with p the paper's. None is zero in a flow. */
typedef struct {
  double velocity, omega, p;
} Sizes;

static Sizes SizesOf(const TgPlan *plan, const TgNorms *norms)
{
  const double scale = (double)plan->scale, gap = TgCurveMaximum(TgSeriesGap(plan->series)).value;
  const double velocity = hypot(norms->by_area.u, plan->eps * norms->by_area.v) / scale;
  const double omega = fmax(norms->by_area.omega / scale, ZERO * velocity / gap);
  return (Sizes){velocity, omega, fmax(norms->by_area.p / scale, ZERO * plan->eps * omega)};
}

static TgStatus MeasureWall(const TgWalls *walls, TgMeasuredLevel *measured)
{
  const TgFlow *const flow = measured->level.flow;
  const double x = fmod(walls->channel.stated.ambient_at, 1), s = TgLoadedWall(walls) == TG_TOP_WALL ? 1 : 0;
  TgState ambient;
  const TgStatus status = TgFlowEvaluate(flow, 1, &x, &s, &ambient);
  const double fall = walls->channel.stated.ambient_at < 1 ? flow->dp / 2 : -flow->dp / 2;
  if (!status && TgWallsHaveLoad(walls))
    measured->load = walls->eps * (TgFlowWallPressure(flow, TgLoadedWall(walls)) - ambient.at[TG_P]) - fall;
  measured->drag = TgFlowBottomDrag(flow);
  if (TgWallsHaveShear(walls)) measured->shear = TgFlowBottomShear(flow);
  return status;
}

TgStatus TgMeasureLevel(const TgPlan *plan, TgTriangulation *triangulation, TgMeasuredLevel *measured)
{
  const TgLevel *const level = &measured->level;
  double *const shares = calloc((size_t)level->mesh->element_count, sizeof *shares);
  const TgStatus status = TgAgree(level->flow->space.comm, shares ? TG_OK : TgOutOfMemory());
  if (!status) {
    const TgSpace *const space = &level->flow->space;
    for (int32_t e = 0; e < space->element_count; e++)
      shares[space->first_element + e] = level->flow->shares[e];
    MPI_Allreduce(MPI_IN_PLACE, shares, level->mesh->element_count, MPI_DOUBLE, MPI_SUM, space->comm);
  }
  for (int32_t e = 0; e < level->mesh->element_count && !status; e++)
    triangulation->leaves[e].error = shares[e];
  free(shares);
  if (status) return status;
  const Sizes sizes = SizesOf(plan, &level->norms);
  measured->scales = (TgErrorScales){level->norms.area / plan->eps, 1, 1, 1};
  if (sizes.omega > 0) {
    measured->scales.omega_squared = sizes.omega * sizes.omega / plan->eps;
    measured->scales.omega_over_p = plan->eps * sizes.omega / sizes.p;
  }
  measured->model = TgModelErrors(triangulation, &measured->scales);
  return MeasureWall(&triangulation->walls, measured);
}

/* A mean over the wall that is small beside its field, as by symmetry, is measured against that field. */
static TgStatus FlowChange(const TgPlan *plan, const TgMeasuredLevel *fine, const TgMeasuredLevel *coarse,
                           double *change)
{
  TgState squares, unused;
  const TgStatus status = TgFlowDistance(fine->level.flow, coarse->level.flow, &squares, &unused);
  if (status) return status;
  const TgNorms *now = &fine->level.norms, *before = &coarse->level.norms;
  const Sizes sizes = SizesOf(plan, now);
  const double root_area = sqrt(now->area), scale = (double)plan->scale;
  const double natural_flux = sizes.velocity / root_area * TgCurveMinimum(TgSeriesGap(plan->series)).value;
  const double changes[][2] = {
      {sqrt(squares.at[TG_U] + squares.at[TG_V]), sizes.velocity},
      {sqrt(squares.at[TG_OMEGA]), sizes.omega},
      {plan->eps * sqrt(squares.at[TG_P]) + fabs(now->fe_dp - before->fe_dp) * root_area / sqrt(12), sizes.p},
      {(now->Q - before->Q) / scale, fmax(fabs(now->Q) / scale, SMALL_FLUX * natural_flux)},
      {fine->load - coarse->load, fmax(fabs(fine->load), sizes.p / root_area)},
      {fine->drag - coarse->drag, fmax(fabs(fine->drag), sizes.omega / root_area)},
      {fine->shear - coarse->shear, fmax(fabs(fine->shear), sizes.omega / root_area)}};
  *change = 0;
  for (size_t i = 0; i < sizeof changes / sizeof changes[0]; i++)
    if (changes[i][1] > 0) *change = fmax(*change, fabs(changes[i][0]) / changes[i][1]);
  return TG_OK;
}

/* The finer level's error for each unit of the change, if errors go as the model says. The wall's part is
 * local, so its fall says nothing of the fields'. */
static double Remaining(TgErrorParts fine, TgErrorParts coarse)
{
  const double seen = fmax(TgErrorTotal(fine) / TgErrorTotal(coarse),
                           (fine.far + fine.energy) / (coarse.far + coarse.energy));
  const double ratio = fmin(seen, CLOSEST_LEVELS);
  return ratio / (1 - ratio);
}

/* What the model expects of an order's norms. The energy enters that of vorticity directly, and that of
 * pressure through the flux; the rest of the fields' error adds in squares. */
static double ModelRowError(const TgMeasuredLevel *measured, const TgErrors *errors)
{
  static const double IN_OMEGA = 0.05, IN_PRESSURE = 0.3;
  const TgFields *const norms = &measured->level.norms.by_area;
  const double omega = norms->omega / errors->omega, p = norms->p / errors->p;
  return measured->model.energy * fmax(IN_OMEGA * omega * omega, IN_PRESSURE * p) +
         pow(measured->model.far * omega, 2) / 2;
}

static double RowChange(const TgPlan *plan, const TgErrors *errors, const TgErrors *second)
{
  const double u = TgVelocityJumps(TgSeriesChannel(plan->series)) ? 0 : fabs(second->u / errors->u - 1);
  return fmax(u, fmax(fabs(second->omega / errors->omega - 1), fabs(second->p / errors->p - 1)));
}

TgStatus TgEstimateFromRefinement(const TgPlan *plan, const TgMeasuredLevel *fine,
                                  const TgMeasuredLevel *coarse, bool of_coarse, TgEstimate *estimate)
{
  double change = 0;
  const TgStatus status = FlowChange(plan, fine, coarse, &change);
  const double model = TgErrorTotal(fine->model), remaining = Remaining(fine->model, coarse->model);
  *estimate = (TgEstimate){.floor = {ROUND_OFF}};
  estimate->mesh[0] = fmax(change * remaining, LEAST_SHARE * model) + of_coarse * change;
  for (int row = 1; row <= plan->order_count && !TgSeriesIsExact(plan->series); row++) {
    const TgErrors *const errors = &fine->level.norms.errors[row - 1];
    if (!(errors->omega > 0 && errors->p > 0)) continue; /* nothing drives the flow */
    const double row_change = RowChange(plan, errors, &coarse->level.norms.errors[row - 1]);
    estimate->mesh[row] = fmax(row_change * remaining, ModelRowError(fine, errors)) + of_coarse * row_change;
    estimate->floor[row] = ROUND_OFF * fine->level.norms.by_area.p / errors->p;
  }
  return status;
}
