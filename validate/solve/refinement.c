#include "validate/solve/refinement.h"

#include <math.h>
#include <stdio.h>

#include "expansion/series.h"
#include "text/status.h"

double TgGoalError(const TgPlan *plan, const TgEstimate *estimate)
{
  double error = 0;
  for (int row = 0; row <= plan->order_count; row++)
    if (TgRowIsGoal(plan, row)) error = fmax(error, TgEstimateTotal(estimate, row));
  return error;
}

TgStatus TgJudgeEstimate(const TgPlan *plan, const TgEstimate *estimate, double tolerance,
                         const char *obstacle)
{
  const double error = TgGoalError(plan, estimate);
  if (error <= tolerance) return TG_OK;
  return TgFail(TG_INACCURATE,
                "eps = %g: %.0f digits are out of reach, because %s; the estimated error is %.1e", plan->eps,
                -log10(tolerance), obstacle, error);
}

/* A field below this share of the flow's speed counts as zero, and is measured against that speed. */
static const double ZERO_FIELD = 1e-11;

bool TgFieldIsZero(const TgPlan *plan, double norm)
{
  return !(norm > ZERO_FIELD * TgPlanSize(plan, TG_NO_SERIES));
}

double TgNormChange(const TgPlan *plan, const TgOrderErrors *errors, const TgOrderErrors *second)
{
  const double u =
      TgServes(TgSeriesChannel(plan->series), TG_TOOL_VELOCITY_NORM) ? fabs(second->u / errors->u - 1) : 0;
  return fmax(u, fmax(fabs(second->omega / errors->omega - 1), fabs(second->p / errors->p - 1)));
}

/* ---- Against the intervals ---- */

/* An interval is narrow below this share of what it is to confirm. */
static const double NARROW = 0.5;
/* Beyond this, intervals cost more than they add: the terms' own error widens them. */
enum { MOST_DIGITS = 10 };

typedef struct {
  double near, far, width; /* relative */
} Distance;

int TgDigitsToVerify(double error)
{
  return (int)fmax(TG_DEFAULT_INTERVAL_DIGITS, fmin(MOST_DIGITS, ceil(-log10(NARROW * error))));
}

/* Relative to the smallest that the true norm can be. Where that is 0, the far end says nothing. */
static void Include(double norm, TgInterval interval, Distance *distance)
{
  const double outside = fmax(interval.lo - norm, norm - interval.hi);
  if (outside > 0) distance->near = fmax(distance->near, outside / (interval.hi > 0 ? interval.hi : norm));
  const double reach = fmax(norm - interval.lo, interval.hi - norm);
  distance->far = fmax(distance->far, interval.lo > 0 ? reach / interval.lo : INFINITY);
  distance->width = fmax(distance->width, interval.lo > 0 ? interval.hi / interval.lo - 1 : INFINITY);
}

static Distance DistanceOf(const TgOrderErrors *errors, const TgErrorIntervals *intervals)
{
  Distance distance = {0};
  Include(errors->u, intervals->u, &distance);
  Include(errors->omega, intervals->omega, &distance);
  Include(errors->p, intervals->p, &distance);
  return distance;
}

static double RefutedEstimate(Distance distance)
{
  return isfinite(distance.far) ? distance.far : 1 + distance.near;
}

double TgVerifyErrors(const TgErrorIntervals *intervals, TgOrderErrors *errors)
{
  const Distance distance = DistanceOf(errors, intervals);
  if (errors->fe_error < distance.near) errors->fe_error = RefutedEstimate(distance);
  return distance.far;
}

static void Replace(double error, int row, TgEstimate *estimate)
{
  estimate->mesh[row] = error;
  estimate->is_verified[row] = true;
  estimate->solver[row] = estimate->floor[row] = 0;
}

/* A flow can be wrong and keep its norms, so they can only raise its estimate. */
static void VerifyFlow(const TgPlan *plan, const TgIntervals *intervals, const TgNorms *norms,
                       TgEstimate *estimate)
{
  Distance distance = {0};
  Include(norms->by_area.omega, intervals->omega_norm, &distance);
  if (!TgFieldIsZero(plan, norms->by_area.p)) Include(norms->by_area.p, intervals->p_norm, &distance);
  if (distance.near > TgEstimateTotal(estimate, 0))
    estimate->mesh[0] = isfinite(distance.far) ? distance.far : distance.near;
}

void TgVerify(const TgPlan *plan, const TgIntervals *intervals, double tolerance, const TgNorms *norms,
              TgEstimate *estimate)
{
  if (TgSeriesIsExact(plan->series)) return;
  VerifyFlow(plan, intervals, norms, estimate);
  for (int row = 1; row <= plan->order_count; row++) {
    const Distance distance = DistanceOf(&norms->errors[row - 1], &intervals->errors[row - 1]);
    const double estimated = estimate->own[row] = TgEstimateTotal(estimate, row);
    if (estimated < distance.near) Replace(RefutedEstimate(distance), row, estimate);
    else if (estimated > distance.far || distance.width <= NARROW * fmax(estimated, tolerance))
      Replace(distance.far, row, estimate);
  }
}

/* ---- The loop ---- */

double TgRankMemoryFor(const TgChannel *channel)
{
  static const double WITH_INERTIA = 3;
  return TgMemoryPerRank() / (channel->drive.re > 0 ? WITH_INERTIA : 1);
}

void TgLevelDestroy(TgLevel *level)
{
  TgFlowDestroy(level->flow);
  TgMeshDestroy(level->mesh);
  *level = (TgLevel){0};
}

/* Steps in re may stall only because the mesh is coarse. So the level keeps the flow that was reached, and
 * the next mesh goes on from it; until one gets no further than this many times the re of the one before. */
static const double FURTHER = 1.15;

static TgStatus NoSteadyFlow(const TgJob *job, const TgLevel *level)
{
  return TgFail(TG_FAILED, "eps = %g: no steady flow was found at re = %g; there is one up to re = %.3g",
                job->plan->eps, TgSeriesChannel(job->plan->series)->drive.re,
                (double)(level->flow->re / job->plan->scale));
}

TgStatus TgLevelSolve(TgJob *job, const TgFlow *guess, TgLevel *level)
{
  TgStatus status = TgStokesSolve(job->comm, level->mesh, &job->problem, guess, &level->flow, &level->report);
  if (status == TG_INACCURATE) {
    const bool is_last = TgSettingsFixMesh(job->request.settings) ||
                         (job->steps > 1 && !(level->flow->re > FURTHER * job->level->flow->re));
    status = is_last ? NoSteadyFlow(job, level) : TG_OK;
  }
  return status ? status : TgNormsIntegrate(job->differences, level->flow, level->flow->dp, &level->norms);
}

TgStatus TgLevelReport(const TgJob *job, const TgLevel *level, bool has_estimate)
{
  const TgResolution mesh = level->mesh->resolution;
  char size[64], digits[32] = "";
  if (level->mesh->gradings) (void)snprintf(size, sizeof size, "%d triangles", level->mesh->element_count);
  else
    (void)snprintf(size, sizeof size, "mesh %d x %d", TgElementIntervals(mesh, mesh.along),
                   TgElementIntervals(mesh, mesh.across));
  if (has_estimate)
    (void)snprintf(digits, sizeof digits, ": %.1f digits",
                   fmin(TG_MOST_DIGITS, fmax(0, -log10(TgGoalError(job->plan, job->estimate)))));
  return TgAgree(job->comm,
                 TgProgressReport("%s, %lld unknowns%s", size, (long long)level->report.unknowns, digits));
}

static TgStatus Refine(const TgMesher *mesher, TgJob *job)
{
  for (int stalls = 0; stalls < mesher->most_stalls; job->steps++) {
    TgLevel next = {0};
    TgStatus status = mesher->next_mesh(job, &next);
    if (!status && !next.mesh) return TG_OK;
    if (!status) status = mesher->solve_next(job, &next);
    if (!status) status = TgLevelReport(job, &next, job->steps > 0);
    TgLevelDestroy(job->level);
    *job->level = next;
    if (status) return status;
    stalls = job->steps > 0 && mesher->has_stalled(job) ? stalls + 1 : 0;
  }
  job->obstacle = "finer meshes gain nothing: round-off or the solver's tolerance prevails";
  return TG_OK;
}

TgStatus TgSolveOnMeshes(MPI_Comm comm, const TgDifferences *differences, const TgSolveSettings *settings,
                         const TgRoute *route, const TgIntervals *intervals, TgLevel *level,
                         TgEstimate *estimate)
{
  const TgPlan *const plan = differences->plan;
  const TgMesher *const mesher = route->way == TG_BY_COLUMNS ? &tg_columns : &tg_graded;
  TgJob job = {comm,
               {plan->series, plan->eps, settings, route, 1, TgRankMemoryFor(TgSeriesChannel(plan->series))},
               plan,
               differences,
               intervals,
               .level = level,
               .estimate = estimate,
               .shortfall = INFINITY,
               .obstacle = "of round-off"};
  MPI_Comm_size(comm, &job.request.ranks);
  MPI_Allreduce(MPI_IN_PLACE, &job.request.memory, 1, MPI_DOUBLE, MPI_MIN, comm);
  job.request.memory *= job.request.ranks;
  *estimate = (TgEstimate){.mesh = {0}};
  const bool is_fixed = TgSettingsFixMesh(settings);
  TgStatus status = TgAgree(comm, TgDefectCreate(plan, &job.defect, &job.problem));
  if (!status) status = is_fixed ? mesher->solve_fixed(&job) : Refine(mesher, &job);
  if (!status && level->flow->re < job.problem.re) status = NoSteadyFlow(&job, level);
  TgTriangulationDestroy(&job.triangulation);
  TgDefectDestroy(&job.defect);
  return status || is_fixed ? status : TgJudgeEstimate(plan, estimate, route->tolerance, job.obstacle);
}
