#include "validate/levels.h"

#include "base/parallel/parallel.h"
#include "expansion/series.h"
#include "meshes/columns/columns.h"
#include "validate/forecast.h"

#include <math.h>

TgStatus TgLevelJobBegin(MPI_Comm comm, const TgDifferences *differences, TgLevelJob *job)
{
  *job = (TgLevelJob){comm, 1, 4, TgMemoryPerRank(), differences->plan, differences, .defect = {0}};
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

TgStatus TgLevelCheckFits(const TgLevelJob *job, TgResolution resolution, double share)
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

TgStatus TgLevelBuildMesh(TgLevelJob *job, TgResolution resolution, TgLevel *level)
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

TgStatus TgLevelSolve(TgLevelJob *job, double tolerance, double functional_share, const TgFlow *guess,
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
