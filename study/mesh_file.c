/* A study's mesh, as a Gmsh file. */
#include <stdio.h>
#include <string.h>

#include "base/parallel/parallel.h"
#include "meshes/columns/columns.h"
#include "meshes/graded/graded.h"
#include "study/private.h"
#include "text/file.h"

static const double BYTES_PER_NODE = 400; /* so that Gmsh can read it back */

static TgStatus PlanMesh(const TgProblem *problem, TgResolution *resolution)
{
  const TgResolution wanted = {.across = problem->asked.settings.across,
                               .along = problem->asked.settings.along};
  TgStatus status = TgMeshPlan(&problem->channel, problem->asked.eps.values[0], wanted, resolution);
  const double bytes = BYTES_PER_NODE * (resolution->across + 1.0) * (resolution->along + 1.0);
  if (!status && bytes > TgMemoryPerRank())
    status =
        TgFail(TG_BAD_INPUT,
               "a mesh of %d x %d nodes would not fit in memory: it needs %.3g GB, and there are %.3g GB",
               resolution->along, resolution->across, bytes / 1e9, TgMemoryPerRank() / 1e9);
  return TgOptionBlame(status, "across");
}

static TgStatus MakeMesh(const TgProblem *problem, TgMesh **mesh)
{
  const double eps = problem->asked.eps.values[0];
  if (!TgServes(&problem->channel, TG_TOOL_COLUMNS)) {
    const double most = TgMemoryPerRank() / (BYTES_PER_NODE * TG_ELEMENT_NODES);
    return TgGradedMesh(&problem->channel, eps, &problem->asked.settings, most, mesh);
  }
  TgResolution resolution = {0};
  const TgStatus status = PlanMesh(problem, &resolution);
  return status ? status : TgMeshCreate(&problem->channel, eps, resolution, mesh);
}

static TgStatus SaveMesh(const TgMesh *mesh, const char *path, TgResult *size)
{
  const char *const slash = strrchr(path, '/');
  TgPath folder = {"."};
  if (strlen(path) >= TG_PATH_SIZE) return TgFail(TG_BAD_INPUT, "the path %.60s... is too long", path);
  if (slash)
    (void)snprintf(folder.text, sizeof folder.text, "%.*s", (int)(slash - path) + (slash == path), path);
  const TgStatus status = TgMeshWrite(mesh, folder.text, slash ? slash + 1 : path);
  if (status) return status;
  TgAddRow(size);
  TgPutFlag(size, "unstructured", mesh->gradings != NULL);
  TgPutInteger(size, "across", mesh->gradings ? 0 : mesh->resolution.across);
  TgPutInteger(size, "along", mesh->gradings ? 0 : mesh->resolution.along);
  TgPutInteger(size, "triangles", mesh->element_count);
  TgPutInteger(size, "nodes", mesh->node_count);
  return TG_OK;
}

TgStatus TgStudyMakeMesh(TgStudy *study)
{
  const TgStatus status = study->mesh ? TG_OK : TgStudyBegin(study, TG_FOR_MESH, TG_NEEDS_EPS);
  return status || study->mesh ? status : TgStudyEnd(study, MakeMesh(&study->problem, &study->mesh));
}

TgStatus TgStudyWriteMesh(TgStudy *study, const char *path, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !path || !result) return TgRefuseNull();
  TgStatus status = TgStudyMakeMesh(study);
  if (!status) status = SaveMesh(study->mesh, path, *result = TgResultCreate());
  TgMeshDestroy(study->mesh);
  study->mesh = NULL;
  return TgResultFinish(result, status);
}
