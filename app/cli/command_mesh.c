/* thingap mesh: the periodic quartic mesh of a gap, as a Gmsh file. */
#include "app/cli/command.h"
#include "text/file.h"
#include "validate/api/mesh_file.h"

static TgStatus WriteMesh(const TgRun *run, const TgMesh *mesh)
{
  const TgPath path = TgPathJoin(run->out, "mesh.msh");
  TgResult *size = NULL;
  const TgStatus status = TgSaveMesh(mesh, path.text, &size);
  if (status) return status;
  const int along = (int)TgCell(size, "along", 0);
  TgRunPrint(run, "%s: ", path.text);
  if (TgCell(size, "unstructured", 0) != 0) TgRunPrint(run, "unstructured, graded toward the corners, ");
  else {
    json_object_set_new(json_object_get(run->record, "options"), "along", json_integer(along));
    TgRunPrint(run, "%d x %.0f node intervals (along x across), ", along, TgCell(size, "across", 0));
  }
  TgRunPrint(run, "%.0f quartic triangles, %.0f nodes\n", TgCell(size, "triangles", 0),
             TgCell(size, "nodes", 0));
  TgResultDestroy(size);
  return TG_OK;
}

static TgStatus Run(TgRun *run)
{
  TgProblem problem;
  TgMesh *mesh = NULL;
  TgStatus status = TgProblemReadWalls(run->options, &problem);
  if (!status) status = TgProblemMesh(&problem, &mesh);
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
                           tg_mesh_size_options}},
    .run = Run};
