/* thingap mesh: the periodic quartic mesh of a channel, as a Gmsh file. */
#include "app/cli/run.h"

static void PrintSize(const TgRun *run, const char *path, const TgResult *size)
{
  const int along = (int)TgCell(size, "along", 0);
  TgRunPrint(run, "%s: ", path);
  if (TgCell(size, "unstructured", 0) != 0) TgRunPrint(run, "unstructured, graded toward the corners, ");
  else {
    json_object_set_new(json_object_get(run->record, "options"), "along", json_integer(along));
    TgRunPrint(run, "%d x %.0f node intervals (along x across), ", along, TgCell(size, "across", 0));
  }
  TgRunPrint(run, "%.0f quartic triangles, %.0f nodes\n", TgCell(size, "triangles", 0),
             TgCell(size, "nodes", 0));
}

static TgStatus Run(TgRun *run)
{
  const TgPath path = TgPathJoin(run->out, "mesh.msh");
  TgResult *size = NULL;
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgStudyMakeMesh(run->study);
  if (!status) status = TgRunOpen(run, NULL);
  if (!status) status = TgRunWrite(run, NULL);
  if (!status) status = TgStudyWriteMesh(run->study, path.text, &size);
  if (!status) PrintSize(run, path.text, size);
  TgResultDestroy(size);
  return status;
}

const TgCommand tg_command_mesh = {
    .name = "mesh",
    .use = TG_FOR_MESH,
    .summary = "the periodic quartic mesh of a channel, for Gmsh",
    .description = "Writes mesh.msh, of the thin domain eps b < y < eps (b + h), with named walls.\n"
                   "solve -mesh reads it back. Walls with corners get an unstructured mesh.\n\n"
                   "  thingap mesh -a 0.2 -eps 0.099 -across 32",
    .run = Run};
