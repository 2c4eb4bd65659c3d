#include "validate/refinement.h"

#include "base/parallel/parallel.h"
#include "base/progress.h"
#include "base/status.h"
#include "expansion/series.h"
#include "fem/solvers/options.h"
#include "validate/forecast.h"
#include "validate/levels.h"
#include "validate/route.h"
#include "validate/settings.h"

#include <math.h>

/* Closer meshes would not tell their errors apart, and wider steps would lean too much on the assumed rate.
 */
static const double SMALLEST_STEP = 1.3, LARGEST_STEP = 3.6;
/* A mesh that just falls short costs a whole further one. */
static const double STEP_MARGIN = 1.1;
/* A longer way is taken in steps of about this size, and of no less than the second. */
static const double USUAL_STEP = 2.5, SHORTEST_DETOUR = 1.5;
/* One row of cells; and how much too high the first estimate of the fields mostly is. */
enum { FIRST_ACROSS = 4 };
static const double FIRST_PESSIMISM = 1.5;
/* The shares of the tolerance that the next mesh aims at, and that the solver may use. */
static const double MESH_SHARE = 0.65, SOLVER_SHARE = 0.25;
/* Where an interval has taken the place of an estimate, the solver's margin of safety is not needed. */
static const double VERIFIED_SLACK = 40;
/* A mesh that only serves an estimate, or only as a start, is solved to these shares of its functional. */
static const double ESTIMATE_SHARE = 1e-3, START_SHARE = 5e-2;
/* The defect itself is always solved for to a few digits. */
static const double LOOSEST_SOLVE = 1e-3;
/* The coarsest mesh has no estimate yet to set its tolerance, and a tight one costs little there. */
static const double FIRST_SOLVE = 1e-5;
/* With a factor, iterations are cheap. For the whole flow in a thin gap, the solver would else outweigh the
 * mesh in the estimate. */
static const double FACTORED_SHARE = 1e-2;
/* A row whose floor is out of reach aims at this many floors, and no row at less than the tolerance over it.
 */
static const double FLOOR_MARGIN = 3;
/* Refinement gives up once so many meshes in a row each gain less than STALL_GAIN. Up to SETTLED_FINENESS
 * they do not count, since a mesh may not resolve the wall yet. */
enum { MOST_STALLS = 2, SETTLED_FINENESS = 32 };
static const double STALL_GAIN = 2;

static double GoalError(const TgPlan *plan, const TgEstimate *estimate)
{
  double error = 0;
  for (int row = 0; row <= plan->order_count; row++)
    if (TgRowIsGoal(plan, row)) error = fmax(error, TgEstimateTotal(estimate, row));
  return error;
}

TgStatus TgJudgeEstimate(const TgPlan *plan, const TgEstimate *estimate, double tolerance,
                         const char *obstacle)
{
  const double error = GoalError(plan, estimate);
  if (error <= tolerance) return TG_OK;
  return TgFail(TG_INACCURATE,
                "eps = %g: %.0f digits are out of reach, because %s; the estimated error is %.1e", plan->eps,
                -log10(tolerance), obstacle, error);
}

/* What a row can be brought to: nothing is gained below its floor. */
static double Aim(const TgEstimate *estimate, int row, double tolerance)
{
  return fmax(tolerance - estimate->floor[row], estimate->floor[row] >= tolerance
                                                    ? FLOOR_MARGIN * estimate->floor[row]
                                                    : tolerance / FLOOR_MARGIN);
}

static double SolverTolerance(const TgPlan *plan, const TgLevel *level, const TgEstimate *estimate,
                              double tolerance)
{
  double allowed = LOOSEST_SOLVE;
  for (int row = 0; row <= plan->order_count; row++)
    if (TgRowIsGoal(plan, row))
      allowed =
          fmin(allowed,
               TgEstimateSolverTolerance(plan, &level->norms, row,
                                         SOLVER_SHARE * (estimate->is_verified[row] ? VERIFIED_SLACK : 1) *
                                             Aim(estimate, row, tolerance)));
  return allowed;
}

/* How many times finer a mesh should meet every row's aim; 0 if the present one does. */
static double NeededStep(const TgLevelJob *job, const TgLevel *level, const TgEstimate *estimate,
                         double tolerance)
{
  const bool is_first = level->mesh->resolution.across == TgFirstEstimatedAcross(job->degree);
  double step = 0;
  for (int row = 0; row <= job->plan->order_count; row++) {
    const double aim = Aim(estimate, row, tolerance);
    const double error = estimate->mesh[row] / (row == 0 && is_first ? FIRST_PESSIMISM : 1);
    if (TgRowIsGoal(job->plan, row) && estimate->mesh[row] + estimate->solver[row] > aim)
      step = fmax(step,
                  fmax(SMALLEST_STEP, pow(error / (MESH_SHARE * aim), 1 / TgEstimateRate(job->degree, row))));
  }
  return step;
}

static double Across(const TgLevel *level)
{
  return level->mesh->resolution.across * (1 - level->mesh->resolution.thinning);
}

/* A long way ends with a large step, since the last mesh but one is then cheap. Quartics get whole rows. */
static double NextAcross(const TgLevelJob *job, const TgLevel *level, double step)
{
  if (step > LARGEST_STEP) step = fmin(USUAL_STEP, fmax(SHORTEST_DETOUR, step / USUAL_STEP));
  return job->degree > 4 ? STEP_MARGIN * step * Across(level) : 4 * ceil(step * Across(level) / 4);
}

static TgStatus Report(const TgPlan *plan, const TgLevel *level, const TgEstimate *estimate)
{
  const TgResolution mesh = level->mesh->resolution;
  const int along = TgElementIntervals(mesh, mesh.along), across = TgElementIntervals(mesh, mesh.across);
  if (!estimate)
    return TgProgressReport("mesh %d x %d, %lld unknowns", along, across, (long long)level->unknowns);
  return TgProgressReport("mesh %d x %d, %lld unknowns: %.1f digits", along, across,
                          (long long)level->unknowns,
                          fmin(TG_MOST_DIGITS, fmax(0, -log10(GoalError(plan, estimate)))));
}

/* Solves on the next mesh, which replaces the level. */
static TgStatus Refine(TgLevelJob *job, int degree, double across, double tolerance, double functional_share,
                       TgLevel *level, TgEstimate *estimate)
{
  TgLevel finer = {0};
  double allowed = level->flow ? SolverTolerance(job->plan, level, estimate, tolerance) : FIRST_SOLVE;
  if (degree > 4 && job->plan->method == TG_METHOD_DIRECT) {
    allowed = fmin(allowed, fmax(TG_NEAR_ROUND_OFF, FACTORED_SHARE * tolerance * job->plan->eps));
    functional_share = 0;
  }
  TgStatus status = TgLevelBuildMesh(job, TgRefinedResolution(job->plan->method, degree, across), &finer);
  if (!status) status = TgLevelSolve(job, allowed, functional_share, level->flow, &finer);
  if (!status && level->flow) status = TgEstimateFromLevels(job->plan, &finer, level, estimate);
  if (!status && level->flow && job->intervals)
    TgVerify(job->plan, job->intervals, tolerance, &finer.norms, estimate);
  if (!status) status = TgAgree(job->comm, Report(job->plan, &finer, level->flow ? estimate : NULL));
  TgLevelDestroy(level);
  *level = finer;
  return status;
}

/* The finest mesh up to `across` that fits; 0 if it is too close to the present one to be worth solving. */
static double FittingAcross(const TgLevelJob *job, const TgLevel *level, double across)
{
  const double least = SMALLEST_STEP * Across(level);
  while (across >= least && TgLevelCheckFits(job, TgRefinedResolution(job->plan->method, job->degree, across),
                                             TG_REFINEMENT_SHARE))
    across -= 4;
  return across >= least ? across : 0;
}

TgStatus TgSolveToTolerance(MPI_Comm comm, const TgDifferences *differences, const TgIntervals *intervals,
                            double tolerance, TgLevel *level, TgEstimate *estimate)
{
  const TgPlan *const plan = differences->plan;
  const char *obstacle = "of round-off";
  TgLevelJob job;
  *estimate = (TgEstimate){.mesh = {0}};
  TgStatus status = TgLevelJobBegin(comm, differences, &job);
  job.intervals = intervals;
  if (!status)
    status =
        TgAgree(comm, TgSolverDegree(TgPeriodInGaps(TgSeriesChannel(plan->series), plan->eps), &job.degree));
  const int degree = job.degree, second = TgFirstEstimatedAcross(degree);
  if (!status)
    status = TgLevelCheckFits(&job, TgRefinedResolution(plan->method, degree, second), TG_REFINEMENT_SHARE);
  if (!status)
    status = Refine(&job, degree > 4 ? degree - 2 : 4, FIRST_ACROSS, tolerance, START_SHARE, level, estimate);
  if (!status) status = Refine(&job, degree, second, tolerance, ESTIMATE_SHARE, level, estimate);
  for (int stalls = 0; !status && stalls < MOST_STALLS;) {
    const double step = NeededStep(&job, level, estimate, tolerance);
    const double wanted = NextAcross(&job, level, step), across = FittingAcross(&job, level, wanted);
    if (wanted > 0 && across == 0) obstacle = "a finer mesh would not fit in memory";
    if (across == 0) break;
    const double before = GoalError(plan, estimate);
    status =
        Refine(&job, degree, across, tolerance, step > LARGEST_STEP ? ESTIMATE_SHARE : 0, level, estimate);
    stalls = level->fineness > SETTLED_FINENESS && GoalError(plan, estimate) > before / STALL_GAIN
                 ? stalls + 1
                 : 0;
    if (stalls == MOST_STALLS)
      obstacle = "finer meshes gain nothing: round-off or the solver's tolerance prevails";
  }
  TgDefectDestroy(&job.defect);
  return status ? status : TgJudgeEstimate(plan, estimate, tolerance, obstacle);
}
