#include "validate/api/mesh_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/parallel/parallel.h"
#include "meshes/columns/columns.h"
#include "meshes/graded/graded.h"
#include "text/file.h"
#include "validate/api/arguments.h"
#include "validate/api/result.h"
#include "validate/api/study.h"
#include "validate/solve/route.h"
#include "validate/solve/solution.h"

static const double BYTES_PER_NODE = 400; /* mostly Gmsh's */

const TgOption tg_mesh_size_options[] = {
    {"across", "N", "16", "node intervals across the gap, a multiple of 4"}, {0}};

static TgStatus PlanMesh(const TgProblem *problem, TgResolution *resolution)
{
  const TgResolution wanted = {.across = problem->settings.across, .along = problem->settings.along};
  TgStatus status = TgMeshPlan(&problem->channel, problem->eps.values[0], wanted, resolution);
  const double bytes = BYTES_PER_NODE * (resolution->across + 1.0) * (resolution->along + 1.0);
  if (!status && bytes > TgMemoryPerRank())
    status =
        TgFail(TG_BAD_INPUT,
               "a mesh of %d x %d nodes would not fit in memory: it needs %.3g GB, and there are %.3g GB",
               resolution->along, resolution->across, bytes / 1e9, TgMemoryPerRank() / 1e9);
  return TgOptionBlame(status, "across");
}

TgStatus TgProblemMesh(const TgProblem *problem, TgMesh **mesh)
{
  const double eps = problem->eps.values[0];
  if (TgChannelHasCorners(&problem->channel)) {
    const double most = TgMemoryPerRank() / (BYTES_PER_NODE * TG_ELEMENT_NODES);
    return TgGradedMesh(&problem->channel, eps, &problem->settings, most, mesh);
  }
  TgResolution resolution = {0};
  const TgStatus status = PlanMesh(problem, &resolution);
  return status ? status : TgMeshCreate(&problem->channel, eps, resolution, mesh);
}

/* Gmsh opens the file itself, and takes the format from the extension, so a TgFile cannot serve. */
TgStatus TgSaveMesh(const TgMesh *mesh, const char *path, TgResult **size)
{
  const char *const slash = strrchr(path, '/');
  char partial[TG_PATH_SIZE + 32];
  if (strlen(path) >= TG_PATH_SIZE) return TgFail(TG_BAD_INPUT, "the path %.60s... is too long", path);
  (void)snprintf(partial, sizeof partial, "%.*s.partial-%ld.msh", slash ? (int)(slash + 1 - path) : 0, path,
                 (long)getpid());
  TgStatus status = (mesh->gradings ? TgUnstructuredWrite : TgMeshWrite)(mesh, partial);
  if (!status && rename(partial, path)) status = TgFail(TG_FAILED, "%s", strerror(errno));
  if (status) {
    (void)unlink(partial);
    return TgFail(status, "cannot write %.400s: %s", path, TgLastError());
  }
  TgNamedRow row = {0};
  TgNameFlag(&row, "unstructured", mesh->gradings != NULL);
  TgNameInteger(&row, "across", mesh->gradings ? 0 : mesh->resolution.across);
  TgNameInteger(&row, "along", mesh->gradings ? 0 : mesh->resolution.along);
  TgNameInteger(&row, "triangles", mesh->element_count);
  TgNameInteger(&row, "nodes", mesh->node_count);
  return TgResultAppend(size, &row);
}

TgStatus TgStudyWriteMesh(TgStudy *study, const char *path, TgResult **result)
{
  static const TgRequest MESH = {{tg_one_eps_options, tg_resolution_options, tg_mesh_size_options},
                                 TG_NEEDS_EPS};
  if (result) *result = NULL;
  if (!study || !path || !result) return TgRefuseNull();
  TgStatus status = TgStudyBegin(study, &MESH);
  if (status) return status;
  TgMesh *mesh = NULL;
  status = TgProblemMesh(&study->problem, &mesh);
  if (!status) status = TgSaveMesh(mesh, path, result);
  TgMeshDestroy(mesh);
  return TgResultFinish(result, TgStudyEnd(study, status));
}
