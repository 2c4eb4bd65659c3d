/* A solve on the mesh that the settings fix, and on a second one for its estimate. */
#include "base/parallel/parallel.h"
#include "expansion/series.h"
#include "meshes/columns/columns.h"
#include "meshes/graded/graded.h"
#include "validate/forecast.h"
#include "validate/levels.h"
#include "validate/refinement.h"

#include <math.h>

/* The given mesh is solved to round-off. */
static const double TIGHTEST_SOLVE = 2e-14;
/* The mesh that is second to a given one only serves the estimate, so it need not reach round-off. */
static const double SECOND_SHARE = 1e-4;
/* A given mesh with fewer intervals than these has no useful mesh below it. */
enum { HALVABLE_ACROSS = 12, HALVABLE_ALONG = 32 };
/* A mesh from a file is judged against one of ours that is this much finer. */
static const double FILE_STEP = 1.5;

static int Multiple(double intervals)
{
  return 4 * (int)fmax(1, round(intervals / 4));
}

/* A mesh from a file counts as fine as the paper's mesh with as many elements. */
static TgStatus ReadMesh(const TgLevelJob *job, const char *path, TgLevel *level)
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

/* The coarser comes first, as the other's guess. */
static TgStatus SolveBoth(TgLevelJob *job, TgLevel *level, TgLevel *second)
{
  const bool second_is_first = second->fineness < level->fineness;
  TgStatus status = second_is_first ? TG_OK : TgLevelSolve(job, TIGHTEST_SOLVE, 0, NULL, level);
  if (!status)
    status =
        TgLevelSolve(job, fmax(TG_NEAR_ROUND_OFF, level->solver_error), SECOND_SHARE, level->flow, second);
  return status || !second_is_first ? status : TgLevelSolve(job, TIGHTEST_SOLVE, 0, second->flow, level);
}

TgStatus TgSolveOnGivenMesh(MPI_Comm comm, const TgDifferences *differences, const TgSettings *settings,
                            TgLevel *level, TgEstimate *estimate)
{
  const TgResolution resolution = {.across = settings->across, .along = settings->along};
  TgLevelJob job;
  TgLevel second = {0};
  TgStatus status = TgLevelJobBegin(comm, differences, &job);
  if (!status && !settings->mesh_file) status = TgLevelCheckFits(&job, resolution, 1);
  if (!status)
    status = settings->mesh_file ? ReadMesh(&job, settings->mesh_file, level)
                                 : TgLevelBuildMesh(&job, resolution, level);
  if (!status) status = TgLevelCheckFits(&job, SecondResolution(settings, level), 1);
  if (!status) status = TgLevelBuildMesh(&job, SecondResolution(settings, level), &second);
  if (!status) status = SolveBoth(&job, level, &second);
  if (!status) status = TgEstimateFromLevels(job.plan, level, &second, estimate);
  TgLevelDestroy(&second);
  TgDefectDestroy(&job.defect);
  return status;
}
