/* thingap solve: the Stokes flow in one channel at one eps. */
#include "app/batch/heartbeat.h"
#include "app/batch/tables.h"
#include "app/cli/probes.h"
#include "app/cli/run.h"
#include "app/reports/reports.h"

static TgStatus WriteSummary(const char *folder, const TgResult *flow, const TgResult *eddies)
{
  json_t *const summary = TgJsonOfRow(flow, 0, NULL);
  int failed =
      json_object_set_new(summary, "reynolds", TgJsonOfRow(TgPart(flow, "quantities"), 1, "eps,model")) |
      json_object_set_new(summary, "verdict", TgJsonOfRow(TgPart(flow, "verdict"), 0, "eps")) |
      json_object_set_new(summary, "errors", TgJsonOfRows(TgPart(flow, "errors"))) |
      json_object_set_new(summary, "separations", TgJsonOfRows(TgPart(eddies, "separations"))) |
      json_object_set_new(summary, "eddies", TgJsonOfRows(eddies));
  const TgResult *const models = TgPart(flow, "quantities");
  for (size_t row = 1; row < TgRowCount(models); row++) {
    const char *const name = TgCellText(models, "model", row);
    if (TgIsListed(name, "stokes,cavitating"))
      failed |= json_object_set_new(summary, name, TgJsonOfRow(models, row, "eps,model"));
  }
  const TgStatus status = failed ? TgOutOfMemory() : TgJsonWrite(folder, "summary.json", summary);
  json_decref(summary);
  return status;
}

/* A surface has no eddies. */
static TgStatus GatherTables(const TgRun *run, const TgSolution *solution, const TgProbes *probes,
                             const TgResult *flow, const TgResult *eddies, TgResult *tables)
{
  static const char *const parts[] = {"quantities", "verdict", "si", "notes"};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
    if (TgPart(flow, parts[i])) TgAddRows(TgMakePart(tables, parts[i]), TgPart(flow, parts[i]), NULL);
  TgLabelParts(tables, "quantities,verdict,si", run->study);
  if (!eddies) {
    TgResult *sections = NULL;
    const TgStatus status =
        TgOptionGiven(run->options, "no_fields") ? TG_OK : TgSolutionTable(solution, "contours", &sections);
    TgSetPart(tables, "contours", sections);
    return status;
  }
  TgAddRows(TgMakePart(tables, "eddies"), eddies, NULL);
  TgAddRows(TgMakePart(tables, "separations"), TgPart(eddies, "separations"), NULL);
  TgResult *walls = NULL, *samples = NULL, *contours = NULL;
  TgStatus status = TgSolutionTable(solution, "walls", &walls);
  if (!status && probes->count)
    status = TgSolutionProbes(solution, probes->count, probes->x, probes->s, &samples);
  if (!status && !TgOptionGiven(run->options, "no_fields"))
    status = TgSolutionContours(solution, 0, 1, eddies, &contours);
  TgSetPart(tables, "walls", walls);
  TgSetPart(tables, "probes", samples);
  TgSetPart(tables, "contours", contours);
  return status;
}

static TgStatus WriteResults(TgRun *run, const TgSolution *solution, const TgProbes *probes,
                             TgStatus accuracy)
{
  TgResult *flow = NULL, *eddies = NULL, *tables = TgResultCreate();
  TgStatus status = TgSolutionTable(solution, "summary", &flow);
  if (!status && !TgStudyRequest(run->study).is_surface)
    status = TgSolutionTable(solution, "eddies", &eddies);
  if (!status) status = GatherTables(run, solution, probes, flow, eddies, tables);
  status = TgResultFinish(&tables, status);
  if (!status) status = TgRunWrite(run, tables);
  if (!status && run->ranks.rank == 0) status = WriteSummary(run->out, flow, eddies);
  if (!status && run->ranks.rank == 0) status = TgPrintSummary(run->out, run->record, stdout);
  TgResultDestroy(flow);
  TgResultDestroy(eddies);
  TgResultDestroy(tables);
  status = TgRunAgree(run, status);
  if (!status && !TgOptionGiven(run->options, "no_fields")) {
    status = TgSolutionWriteVtu(solution, run->out);
    if (!status) status = TgRunAgree(run, TgRunDraw(run, accuracy));
  }
  if (!status) TgRunSayWhere(run);
  return status;
}

/* A result that is short of its digits is written, and then reported. */
static TgStatus Solve(TgRun *run, const TgProbes *probes)
{
  TgSolution *solution = NULL;
  TgShowSteps(TgOptionGiven(run->options, "verbose") ? TG_ALL_STEPS : TG_METHOD_STEPS);
  const TgOutcome accuracy = TgKeepOutcome(TgStudySolve(run->study, TG_GOAL_FIELDS, &solution));
  TgShowSteps(TG_NO_STEPS);
  const TgStatus status = solution ? WriteResults(run, solution, probes, accuracy.status) : TG_OK;
  TgSolutionDestroy(solution);
  return TgRecall(&accuracy, status);
}

static TgStatus Run(TgRun *run)
{
  TgProbes probes = {0};
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgRunAgree(run, TgProbesRead(run->options, &probes));
  if (!status) status = TgRunStartSolver(run, false);
  if (!status) status = TgStudySetCommunicator(run->study, run->ranks.comm);
  if (!status) status = TgStudyCheckSolve(run->study, TG_GOAL_FIELDS);
  if (!status) status = TgRunStartSolver(run, TgStudyRequest(run->study).may_use_elements);
  if (!status) status = TgStudySetCommunicator(run->study, run->ranks.comm);
  if (!status) status = TgRunOpen(run, NULL);
  if (!status) status = Solve(run, &probes);
  TgProbesClear(&probes);
  return status;
}

const TgCommand tg_command_solve = {
    .name = "solve",
    .use = TG_FOR_SOLVE,
    .summary = "the Stokes flow in one channel at one eps, and Reynolds' errors in it",
    .description =
        "Solves for the flow, refining until the rms of u, v, omega and p each has -digits digits. Writes:\n"
        "  report.html   the inputs, the verdict, the values and the pictures, in one page\n"
        "  summary.json  Q, dp, load and drag, by Stokes and by Reynolds; the verdict; each order's errors\n"
        "  quantities.csv, verdict.csv and, with -viscosity, si.csv: the same as tables\n"
        "  walls.csv     pressure and shear (u_y) along both walls, by Stokes and by Reynolds\n"
        "  separations.csv, eddies.csv: where the flow leaves a wall, and its eddies\n"
        "  probes.csv    x,s,u,v,omega,p at the points of -probes\n"
        "  fields.vtu    u, v, omega, p, tau, gamma, psi, velocity and each order's errors, for ParaView\n"
        "  contours.csv  a grid of samples, for the pictures\n"
        "  streamlines, walls, velocity, vorticity and pressure, each as .svg and .png\n"
        "A surface gets its conductance between two bounds, report.html, and the pictures gap, pressure and "
        "flux.\n\n"
        "  thingap solve -gap \"0.6+0.4*cos(2*pi*x)\" -eps 0.1 -digits 8",
    .run = Run};
