/* thingap mesh: the periodic quartic mesh of a gap, as a Gmsh file. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/command.h"
#include "app/output/phrase.h"
#include "meshes/unstructured.h"
#include "text/file.h"
#include "validate/memory.h"
#include "validate/route.h"

static const double bytes_per_node = 400; /* mostly Gmsh's */

static const TgOption own_options[] = {
    {"across", "N", "16", "node intervals across the gap, a multiple of 4"}, {0}};

static TgStatus PlanMesh(const TgProblem *problem, TgResolution *resolution)
{
  const TgResolution wanted = {.across = problem->settings.across, .along = problem->settings.along};
  TgStatus status = TgMeshPlan(&problem->channel, problem->eps.values[0], wanted, resolution);
  const double bytes = bytes_per_node * (resolution->across + 1.0) * (resolution->along + 1.0);
  if (!status && bytes > TgMemoryPerRank())
    status =
        TgFail(TG_BAD_INPUT,
               "a mesh of %d x %d nodes would not fit in memory: it needs %.3g GB, and there are %.3g GB",
               resolution->along, resolution->across, bytes / 1e9, TgMemoryPerRank() / 1e9);
  return TgOptionBlame(status, "across");
}

/* Gmsh opens the file itself, and takes the format from the extension, so a TgFile cannot serve. */
static TgStatus SaveWhole(const TgMesh *mesh, const char *folder, const char *path)
{
  const TgPath partial = TgPathJoin(folder, TgPhraseOf(".partial-%ld.msh", (long)getpid()).text);
  TgStatus status = (mesh->gradings ? TgUnstructuredWrite : TgMeshWrite)(mesh, partial.text);
  if (!status && rename(partial.text, path)) status = TgFail(TG_FAILED, "%s", strerror(errno));
  if (!status) return TG_OK;
  (void)unlink(partial.text);
  return TgFail(status, "cannot write %.400s: %s", path, TgLastError());
}

static TgStatus MakeMesh(const TgProblem *problem, TgMesh **mesh)
{
  const double eps = problem->eps.values[0];
  if (TgChannelHasCorners(&problem->channel)) {
    const double most = TgMemoryPerRank() / (bytes_per_node * TG_ELEMENT_NODES);
    return TgGradedMesh(&problem->channel, eps, &problem->settings, most, mesh);
  }
  TgResolution resolution = {0};
  const TgStatus status = PlanMesh(problem, &resolution);
  return status ? status : TgMeshCreate(&problem->channel, eps, resolution, mesh);
}

static TgStatus WriteMesh(const TgRun *run, const TgMesh *mesh)
{
  const TgPath path = TgPathJoin(run->out, "mesh.msh");
  const TgStatus status = SaveWhole(mesh, run->out, path.text);
  if (status) return status;
  TgRunPrint(run, "%s: ", path.text);
  if (mesh->gradings) TgRunPrint(run, "unstructured, graded toward the corners, ");
  else {
    json_object_set_new(json_object_get(run->record, "options"), "along",
                        json_integer(mesh->resolution.along));
    TgRunPrint(run, "%d x %d node intervals (along x across), ", mesh->resolution.along,
               mesh->resolution.across);
  }
  TgRunPrint(run, "%d quartic triangles, %d nodes\n", mesh->element_count, mesh->node_count);
  return TG_OK;
}

static TgStatus Run(TgRun *run)
{
  TgProblem problem;
  TgMesh *mesh = NULL;
  TgStatus status = TgProblemReadWalls(run->options, &problem);
  if (!status) status = MakeMesh(&problem, &mesh);
  if (!status) status = TgRunBegin(run, &problem);
  if (!status) status = WriteMesh(run, mesh);
  TgMeshDestroy(mesh);
  TgProblemClear(&problem);
  return status;
}

const TgCommand tg_command_mesh = {
    .name = "mesh",
    .summary = "the periodic quartic mesh of a channel, for Gmsh",
    .description = "Writes mesh.msh, of the thin domain eps b < y < eps (b + h), with named walls.\n"
                   "solve -mesh reads it back. Walls with corners get an unstructured mesh.\n\n"
                   "  thingap mesh -a 0.2 -eps 0.099 -across 32",
    .grammar = {.groups = {tg_gap_options, tg_speed_options, tg_one_eps_options, tg_resolution_options,
                           own_options}},
    .run = Run};
