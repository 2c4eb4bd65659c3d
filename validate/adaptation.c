#include "validate/adaptation.h"

#include "base/parallel/parallel.h"
#include "base/progress.h"
#include "base/status.h"
#include "expansion/series.h"
#include "validate/corner_estimate.h"
#include "validate/defect.h"
#include "validate/refinement.h"
#include "validate/route.h"

/* The share of the tolerance that a step aims at. Bisection may gain less than it foresees. */
static const double AIM = 0.55;
/* The factorisation makes iterations cheap, so the solver adds nothing to the error. */
static const double SOLVER_SHARE = 1e-4, TIGHTEST_SOLVE = 1e-13;
/* A step gains at least the first factor, to tell two errors apart. One that would have to foresee more than
 * the second stops short by the third, so that the last step is a large one and the one before it cheap. */
static const double SMALLEST_GAIN = 2.5, LARGEST_GAIN = 100, LAST_GAIN = 20;
/* TG_ROUGH_NORMS is given up beyond this many triangles more than the first mesh has. */
static const double AFFORDABLE_LEAVES = 4000;
/* A step that keeps this much of the error has stalled. */
static const double STALLED = 0.7;
enum { MOST_STEPS = 16, MOST_STALLS = 3 };

typedef struct {
  MPI_Comm comm;
  const TgPlan *plan;
  const TgDifferences *differences;
  double tolerance, most_leaves;
  int32_t first_leaves;
  TgDefect defect;
  TgStokesProblem problem;
  TgTriangulation triangulation;
} Job;

static TgStatus SolveLevel(Job *job, TgMeasuredLevel *measured)
{
  TgLevel *const level = &measured->level;
  TgStokesReport report = {0};
  TgStatus status = TgAgree(job->comm, TgTriangulationMesh(&job->triangulation, &level->mesh));
  if (!status) status = TgStokesSolve(job->comm, level->mesh, &job->problem, NULL, &level->flow, &report);
  level->unknowns = report.unknowns;
  level->iterations = report.iterations;
  level->solver_error = report.solver_error;
  if (!status) status = TgNormsIntegrate(job->differences, level->flow, report.dp, &level->norms);
  if (!status) status = TgMeasureLevel(job->plan, &job->triangulation, measured);
  return status;
}

/* The first level has no estimate. */
static TgStatus Report(const Job *job, const TgLevel *level, double error)
{
  const int triangles = level->mesh->element_count;
  const long long unknowns = level->unknowns;
  if (!(error > 0))
    return TgAgree(job->comm, TgProgressReport("%d triangles, %lld unknowns", triangles, unknowns));
  return TgAgree(job->comm, TgProgressReport("%d triangles, %lld unknowns: %.1f digits", triangles, unknowns,
                                             fmax(0, -log10(error))));
}

/* ---- A given mesh ---- */

static TgStatus SolveOnGivenMesh(Job *job, TgMeasuredLevel *given, TgEstimate *estimate)
{
  static const double GAIN = 10, GROWTH = 3;
  TgMeasuredLevel finer = {0};
  const double most = fmin(job->most_leaves / TG_ADAPTATION_SHARE,
                           GROWTH * job->triangulation.leaf_count + AFFORDABLE_LEAVES);
  TgStatus status = SolveLevel(job, given);
  if (!status) status = Report(job, &given->level, 0);
  if (!status)
    status = TgAgree(job->comm, TgRefineToAim(&job->triangulation, &given->scales,
                                              TgErrorTotal(given->model) / GAIN, most));
  if (!status) status = SolveLevel(job, &finer);
  if (!status) status = TgEstimateFromRefinement(job->plan, &finer, given, true, estimate);
  TgLevelDestroy(&finer.level);
  return status;
}

/* ---- Refinement ---- */

/* How many times what is wanted of them the estimates of the errors' norms are. */
static double NormExcess(const Job *job, const TgEstimate *estimate)
{
  double excess = 0;
  for (int row = 1; row <= job->plan->order_count; row++)
    if (TgRowIsGoal(job->plan, row)) excess = fmax(excess, estimate->mesh[row] / job->tolerance);
    else if (job->triangulation.leaf_count < job->first_leaves + AFFORDABLE_LEAVES / 2)
      excess = fmax(excess, estimate->mesh[row] / TG_ROUGH_NORMS);
  return excess;
}

static double Excess(const Job *job, const TgEstimate *estimate)
{
  return fmax(estimate->mesh[0] / job->tolerance, NormExcess(job, estimate));
}

/* Before the first estimate, the model is taken at its word. */
static TgStatus Refine(Job *job, const TgMeasuredLevel *measured, const TgEstimate *estimate)
{
  const double total = TgErrorTotal(measured->model), norm_excess = NormExcess(job, estimate);
  double gain =
      fmax(SMALLEST_GAIN, (estimate->mesh[0] > 0 ? estimate->mesh[0] : total) / (AIM * job->tolerance));
  if (gain > LARGEST_GAIN) gain = fmin(gain / LAST_GAIN, LARGEST_GAIN * LAST_GAIN);
  TgStatus status = TgRefineToAim(&job->triangulation, &measured->scales, total / gain, job->most_leaves);
  if (status || !(norm_excess > 1)) return status;

  /* The norms go with the energy, and with about the square of the other errors. */
  const double norm_gain =
      fmin(LARGEST_GAIN * LAST_GAIN, fmax(SMALLEST_GAIN * SMALLEST_GAIN, norm_excess / AIM));
  const double most = TgRowIsGoal(job->plan, 1)
                          ? job->most_leaves
                          : fmin(job->most_leaves, job->first_leaves + AFFORDABLE_LEAVES);
  const double rest = (measured->model.far + measured->model.wall) / sqrt(norm_gain);
  TgErrorScales scales = measured->scales;
  scales.energy_boost = fmax(1, rest * norm_gain / measured->model.energy);
  return TgRefineToAim(&job->triangulation, &scales,
                       rest + scales.energy_boost * measured->model.energy / norm_gain, most);
}

static TgStatus SolveToTolerance(Job *job, TgMeasuredLevel *best, TgEstimate *estimate)
{
  const char *obstacle = "finer meshes gain nothing: round-off prevails";
  double excess = INFINITY;
  TgStatus status = SolveLevel(job, best);
  if (!status) status = Report(job, &best->level, 0);
  for (int step = 0, stalls = 0; !status && excess > 1 && step < MOST_STEPS && stalls < MOST_STALLS; step++) {
    if (step && job->triangulation.leaf_count >= job->most_leaves) {
      obstacle = "a finer mesh would not fit in memory";
      break;
    }
    TgMeasuredLevel finer = {0};
    status = TgAgree(job->comm, Refine(job, best, estimate));
    if (!status) status = SolveLevel(job, &finer);
    if (!status) status = TgEstimateFromRefinement(job->plan, &finer, best, false, estimate);
    if (!status) status = Report(job, &finer.level, TgEstimateTotal(estimate, 0));
    TgLevelDestroy(&best->level);
    *best = finer;
    stalls = Excess(job, estimate) > STALLED * excess ? stalls + 1 : 0;
    excess = Excess(job, estimate);
  }
  return status ? status : TgJudgeEstimate(job->plan, estimate, job->tolerance, obstacle);
}

/* Measured: once refinement has filled the section, each doubling of the triangles adds to every one's
 * factor. */
static double MostLeaves(double memory, int ranks)
{
  static const double USUAL_LEAVES = 2.5e4, FOR_EACH_DOUBLING = 0.25;
  const double leaves = TG_ADAPTATION_SHARE * memory / TgBytesOfTriangle(ranks);
  return leaves / (1 + FOR_EACH_DOUBLING * fmax(0, log2(leaves / USUAL_LEAVES)));
}

TgStatus TgSolveUnstructured(MPI_Comm comm, const TgDifferences *differences, const TgSettings *settings,
                             TgLevel *level, TgEstimate *estimate)
{
  const TgPlan *const plan = differences->plan;
  const TgChannel *const channel = TgSeriesChannel(plan->series);
  const bool fixed = TgSettingsFixMesh(settings);
  int ranks = 1;
  double memory = TgMemoryPerRank();
  MPI_Comm_size(comm, &ranks);
  MPI_Allreduce(MPI_IN_PLACE, &memory, 1, MPI_DOUBLE, MPI_MIN, comm);
  memory *= ranks;
  Job job = {
      comm,         plan, differences, TgChannelTolerance(channel, settings), MostLeaves(memory, ranks),
      .defect = {0}};
  TgMeasuredLevel measured = {0};
  *estimate = (TgEstimate){.mesh = {0}};
  TgStatus status = TgDefectCreate(plan, &job.defect, &job.problem);
  job.problem.tolerance = fmax(TIGHTEST_SOLVE, fixed ? 0 : SOLVER_SHARE * job.tolerance * fmin(1, plan->eps));
  if (!status)
    status =
        TgFirstTriangles(channel, plan->eps, settings, memory / TgBytesOfTriangle(ranks), &job.triangulation);
  job.first_leaves = job.triangulation.leaf_count;
  status = TgAgree(comm, status);
  if (!status) status = (fixed ? SolveOnGivenMesh : SolveToTolerance)(&job, &measured, estimate);
  *level = measured.level;
  TgTriangulationDestroy(&job.triangulation);
  TgDefectDestroy(&job.defect);
  return status;
}
