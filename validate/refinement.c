#include "validate/refinement.h"

#include "base/progress.h"
#include "base/status.h"
#include "expansion/series.h"
#include "fem/collective.h"
#include "fem/solver_options.h"
#include "validate/defect.h"
#include "validate/forecast.h"
#include "validate/memory.h"
#include "validate/route.h"
#include "validate/settings.h"

#include <math.h>

/* Closer meshes would not tell their errors apart, and wider steps would lean too much on the assumed rate.
 */
static const double SMALLEST_STEP = 1.3, LARGEST_STEP = 3.6;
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
/* The defect itself is always solved for to a few digits; on a given mesh, to round-off. */
static const double LOOSEST_SOLVE = 1e-3, TIGHTEST_SOLVE = 2e-14;
/* The coarsest mesh has no estimate yet to set its tolerance, and a tight one costs little there. */
static const double FIRST_SOLVE = 1e-5;
/* With a factor, iterations are cheap. For the whole flow in a thin gap, the solver would else outweigh the
 * mesh in the estimate. */
static const double FACTORED_SHARE = 1e-2;
/* The mesh that is second to a given one only serves the estimate, so it need not reach round-off. */
static const double SECOND_SOLVE = 2e-13, SECOND_SHARE = 1e-4;
/* A given mesh with fewer intervals than these has no useful mesh below it. */
enum { HALVABLE_ACROSS = 12, HALVABLE_ALONG = 32 };
/* A mesh from a file is judged against one of ours that is this much finer. */
static const double FILE_STEP = 1.5;
/* A row whose floor is out of reach aims at this many floors, and no row at less than the tolerance over it.
 */
static const double FLOOR_MARGIN = 3;
/* Refinement gives up once so many meshes in a row each gain less than STALL_GAIN. Up to SETTLED_FINENESS
 * they do not count, since a mesh may not resolve the wall yet. */
enum { MOST_STALLS = 2, SETTLED_FINENESS = 32 };
static const double STALL_GAIN = 2;

typedef struct {
  MPI_Comm comm;
  int ranks, degree;
  double memory;
  const TgPlan *plan;
  const TgDifferences *differences;
  const TgIntervals *intervals; /* or NULL */
  TgDefect defect;
  TgStokesProblem problem;
} Job;

static TgStatus BeginJob(MPI_Comm comm, const TgDifferences *differences, Job *job)
{
  *job = (Job){comm, 1, 4, TgMemoryPerRank(), differences->plan, differences, .defect = {0}};
  MPI_Comm_size(comm, &job->ranks);
  MPI_Allreduce(MPI_IN_PLACE, &job->memory, 1, MPI_DOUBLE, MPI_MIN, comm);
  job->memory *= job->ranks;
  return TgAgree(comm, TgDefectCreate(job->plan, &job->defect, &job->problem));
}

void TgLevelDestroy(TgLevel *level)
{
  TgFlowDestroy(level->flow);
  TgMeshDestroy(level->mesh);
  *level = (TgLevel){0};
}

static TgStatus CheckFits(const Job *job, TgResolution resolution, double share)
{
  TgForecast forecast = {0};
  return TgAgree(job->comm, TgForecastMesh(TgSeriesChannel(job->plan->series), job->plan->eps, resolution,
                                           job->ranks, share * job->memory, &forecast));
}

static TgStatus MergeElements(void *context, TgStatus status, TgMesh *mesh)
{
  MPI_Comm comm = *(MPI_Comm *)context;
  status = TgAgree(comm, status);
  if (!status)
    MPI_Allreduce(MPI_IN_PLACE, mesh->elements, mesh->element_count * TG_ELEMENT_NODES, MPI_INT32_T, MPI_MAX,
                  comm);
  return status;
}

static TgStatus BuildMesh(Job *job, TgResolution resolution, TgLevel *level)
{
  TgMeshTeam team = {.size = job->ranks, .merge = MergeElements, .context = &job->comm};
  MPI_Comm_rank(job->comm, &team.member);
  const TgStatus status =
      TgAgree(job->comm, TgMeshCreateInTeam(TgSeriesChannel(job->plan->series), job->plan->eps, resolution,
                                            team, &level->mesh));
  if (!status)
    level->fineness =
        TgElementIntervals(resolution, level->mesh->resolution.across) * sqrt(TgColumnDensity(resolution));
  return status;
}

static TgStatus SolveLevel(Job *job, double tolerance, double functional_share, const TgFlow *guess,
                           TgLevel *level)
{
  TgStokesReport report = {0};
  job->problem.tolerance = tolerance;
  job->problem.functional_share = functional_share;
  const TgStatus status = TgStokesSolve(job->comm, level->mesh, &job->problem, guess, &level->flow, &report);
  level->unknowns = report.unknowns;
  level->iterations = report.iterations;
  level->solver_error = report.solver_error;
  level->functional = report.functional;
  return status ? status : TgNormsIntegrate(job->differences, level->flow, report.dp, &level->norms);
}

/* ---- A given mesh ---- */

static int Multiple(double intervals)
{
  return 4 * (int)fmax(1, round(intervals / 4));
}

/* A mesh from a file counts as fine as the paper's mesh with as many elements. */
static TgStatus ReadMesh(const Job *job, const char *path, TgLevel *level)
{
  enum { SAMPLE = 16 };
  const TgChannel *const channel = TgSeriesChannel(job->plan->series);
  TgResolution sample = {0};
  TgStatus status = TgMeshRead(path, channel, job->plan->eps, &level->mesh);
  if (!status) status = TgMeshPlan(channel, job->plan->eps, (TgResolution){.across = SAMPLE}, &sample);
  if (!status) level->fineness = sqrt(8.0 * level->mesh->element_count * SAMPLE / sample.along);
  return TgAgree(job->comm, status);
}

/* Coarser by about half, which is cheap; but finer beside a mesh that has nothing useful below it, or that is
 * not of our own making. */
static TgResolution SecondResolution(const TgSettings *settings, const TgLevel *level)
{
  if (settings->mesh_file)
    return (TgResolution){.across = Multiple(fmax(TgFirstEstimatedAcross(4), FILE_STEP * level->fineness))};
  const TgResolution first = level->mesh->resolution;
  const bool coarse = first.across < HALVABLE_ACROSS || first.along < HALVABLE_ALONG;
  const int across =
      coarse ? 2 * first.across : Multiple(fmax(TgFirstEstimatedAcross(4), first.across / 2.0));
  return (TgResolution){.across = across, .along = Multiple((double)first.along * across / first.across)};
}

TgStatus TgSolveOnGivenMesh(MPI_Comm comm, const TgDifferences *differences, const TgSettings *settings,
                            TgLevel *level, TgEstimate *estimate)
{
  const TgResolution resolution = {.across = settings->across, .along = settings->along};
  Job job;
  TgLevel second = {0};
  TgStatus status = BeginJob(comm, differences, &job);
  if (!status && !settings->mesh_file) status = CheckFits(&job, resolution, 1);
  if (!status)
    status =
        settings->mesh_file ? ReadMesh(&job, settings->mesh_file, level) : BuildMesh(&job, resolution, level);
  if (!status) status = CheckFits(&job, SecondResolution(settings, level), 1);
  if (!status) status = SolveLevel(&job, TIGHTEST_SOLVE, 0, NULL, level);
  if (!status) status = BuildMesh(&job, SecondResolution(settings, level), &second);
  if (!status)
    status = SolveLevel(&job, fmax(SECOND_SOLVE, level->solver_error), SECOND_SHARE, level->flow, &second);
  if (!status) status = TgEstimateFromLevels(job.plan, level, &second, estimate);
  TgLevelDestroy(&second);
  TgDefectDestroy(&job.defect);
  return status;
}

/* ---- Refinement ---- */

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
static double NeededStep(const Job *job, const TgLevel *level, const TgEstimate *estimate, double tolerance)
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

/* A long way ends with a large step, since the last mesh but one is then cheap. */
static int NextAcross(const TgLevel *level, double step)
{
  if (step > LARGEST_STEP) step = fmin(USUAL_STEP, fmax(SHORTEST_DETOUR, step / USUAL_STEP));
  return 4 * (int)ceil(step * level->mesh->resolution.across / 4);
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
static TgStatus Refine(Job *job, int degree, int across, double tolerance, double functional_share,
                       TgLevel *level, TgEstimate *estimate)
{
  TgLevel finer = {0};
  double allowed = level->flow ? SolverTolerance(job->plan, level, estimate, tolerance) : FIRST_SOLVE;
  if (degree > 4 && job->plan->method == TG_METHOD_DIRECT) {
    allowed = fmin(allowed, fmax(SECOND_SOLVE, FACTORED_SHARE * tolerance * job->plan->eps));
    functional_share = 0;
  }
  TgStatus status = BuildMesh(job, TgRefinedResolution(job->plan->method, degree, across), &finer);
  if (!status) status = SolveLevel(job, allowed, functional_share, level->flow, &finer);
  if (!status && level->flow) status = TgEstimateFromLevels(job->plan, &finer, level, estimate);
  if (!status && level->flow && job->intervals)
    TgVerify(job->plan, job->intervals, tolerance, &finer.norms, estimate);
  if (!status) status = TgAgree(job->comm, Report(job->plan, &finer, level->flow ? estimate : NULL));
  TgLevelDestroy(level);
  *level = finer;
  return status;
}

/* The finest mesh up to `across` that fits; 0 if it is too close to the present one to be worth solving. */
static int FittingAcross(const Job *job, const TgLevel *level, int across)
{
  const double least = SMALLEST_STEP * level->mesh->resolution.across;
  while (across >= least &&
         CheckFits(job, TgRefinedResolution(job->plan->method, job->degree, across), TG_REFINEMENT_SHARE))
    across -= 4;
  return across >= least ? across : 0;
}

TgStatus TgSolveToTolerance(MPI_Comm comm, const TgDifferences *differences, const TgIntervals *intervals,
                            double tolerance, TgLevel *level, TgEstimate *estimate)
{
  const TgPlan *const plan = differences->plan;
  const char *obstacle = "of round-off";
  Job job;
  *estimate = (TgEstimate){.mesh = {0}};
  TgStatus status = BeginJob(comm, differences, &job);
  job.intervals = intervals;
  if (!status)
    status =
        TgAgree(comm, TgSolverDegree(TgPeriodInGaps(TgSeriesChannel(plan->series), plan->eps), &job.degree));
  const int degree = job.degree, second = TgFirstEstimatedAcross(degree);
  if (!status)
    status = CheckFits(&job, TgRefinedResolution(plan->method, degree, second), TG_REFINEMENT_SHARE);
  if (!status)
    status = Refine(&job, degree > 4 ? degree - 2 : 4, FIRST_ACROSS, tolerance, START_SHARE, level, estimate);
  if (!status) status = Refine(&job, degree, second, tolerance, ESTIMATE_SHARE, level, estimate);
  for (int stalls = 0; !status && stalls < MOST_STALLS;) {
    const double step = NeededStep(&job, level, estimate, tolerance);
    const int wanted = NextAcross(level, step), across = FittingAcross(&job, level, wanted);
    if (wanted && !across) obstacle = "a finer mesh would not fit in memory";
    if (!across) break;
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
