/* thingap solve: the Stokes flow in one gap at one eps. */
#include "app/cli/command.h"
#include "app/cli/probes.h"
#include "app/output/flow_tables.h"
#include "app/output/pattern_tables.h"
#include "app/output/vtu.h"
#include "base/progress.h"
#include "geometry/curve/curve.h"
#include "meshes/columns/columns.h"
#include "text/file.h"
#include "text/phrase.h"

#include <math.h>
#include <stdio.h>

static const TgOption own_options[] = {
    {"no_fields", NULL, NULL,
     "skip fields.vtu and the pictures, and the series' errors unless -orders is given"},
    {0}};

static TgStatus WriteSummary(const TgSolved *solved, const TgFlowPattern *pattern, const TgResult *flow,
                             const char *folder)
{
  json_t *const summary = TgJsonOfRow(flow, 0, NULL);
  int failed =
      json_object_set_new(summary, "reynolds", TgJsonOfRow(TgPart(flow, "quantities"), 1, "eps,model"));
  failed |= json_object_set_new(summary, "verdict", TgJsonOfRow(TgPart(flow, "verdict"), 0, "eps"));
  failed |= json_object_set_new(summary, "errors", TgJsonOfRows(TgPart(flow, "errors")));
  TgStatus status = failed ? TgOutOfMemory() : TgWritePattern(solved, pattern, folder, summary);
  if (!status) status = TgJsonWrite(folder, "summary.json", summary);
  json_decref(summary);
  return status;
}

/* A gap thin enough to need no solve has no mesh, so its fields get one that only has to show them. Its nodes
 * are in x and y, where any moderate eps serves. Elements of a higher degree are shown on as many nodes. */
static TgStatus WriteFields(const TgRun *run, const TgSolved *solved, const TgFlowPattern *pattern)
{
  const TgMesh *mesh = solved->solution->mesh;
  TgMesh *display = NULL;
  TgStatus status = TG_OK;
  if (!mesh || TgResolutionDegree(mesh->resolution) > 4) {
    const double *breaks = NULL;
    const int pieces = TgCurveSpans(solved->channel->gap, &breaks);
    TgResolution resolution = {.across = 16,
                               .along = pieces < 32     ? 512
                                        : pieces < 1024 ? 16 * pieces
                                                        : 16384};
    if (mesh)
      resolution = (TgResolution){(int)fmax(16, 2 * mesh->resolution.across), 2 * mesh->resolution.along,
                                  .stretch = mesh->resolution.stretch};
    status = TgRunAgree(run, TgMeshCreate(solved->channel, mesh ? mesh->eps : 0.1, resolution, &display));
    mesh = display;
  }
  if (!status) status = TgWriteVtu(solved, mesh, run->out);
  if (!status) status = TgWriteContourTable(solved, pattern, 0, 1, run->out, "contours.csv");
  TgMeshDestroy(display);
  return status;
}

static TgStatus ReportAnswers(const TgRun *run, const TgProblem *problem, const TgSolved *solved,
                              const TgFlowPattern *pattern)
{
  static const char *const PARTS[] = {"quantities", "verdict", "si"};
  const TgCase item = {.labels = problem->labels};
  TgResult *flow = NULL;
  TgStatus status = TgSolutionTable(solved->solution, "summary", &flow);
  if (!status && run->rank == 0) {
    status = WriteSummary(solved, pattern, flow, run->out);
    for (size_t i = 0; i < sizeof PARTS / sizeof *PARTS && !status; i++)
      status =
          TgWriteResult(run->out, TgPhraseOf("%s.csv", PARTS[i]).text, &item, TgPart(flow, PARTS[i]), NULL);
    if (!status) status = TgRunSummarize(run, flow);
  }
  TgResultDestroy(flow);
  return TgRunAgree(run, status);
}

static TgStatus WriteWalls(const TgRun *run, const TgSolution *solution)
{
  TgResult *walls = NULL;
  TgStatus status = TgSolutionTable(solution, "walls", &walls);
  if (!status && run->rank == 0) status = TgWriteResult(run->out, "walls.csv", NULL, walls, NULL);
  TgResultDestroy(walls);
  return TgRunAgree(run, status);
}

static TgStatus WriteResults(const TgRun *run, const TgProblem *problem, const TgSolution *solution,
                             const TgProbes *probes, TgStatus accuracy)
{
  const TgSolved solved = {TgRunRanks(run).comm, solution,        &problem->channel,
                           &problem->settings,   problem->series, problem->eps.values[0],
                           problem->scales};
  TgFlowPattern pattern;
  TgStatus status = TgSolutionPattern(solution, &pattern);
  if (!status) status = ReportAnswers(run, problem, &solved, &pattern);
  if (!status) status = WriteWalls(run, solution);
  if (!status && probes->count)
    status = TgWriteProbes(&solved, (TgPoints){probes->count, probes->x, probes->s}, run->out);
  if (!status && !TgOptionGiven(run->options, "no_fields")) {
    status = WriteFields(run, &solved, &pattern);
    if (!status) status = TgRunAgree(run, run->rank == 0 ? TgRunDraw(run, accuracy) : TG_OK);
  }
  TgFlowPatternClear(&pattern);
  if (!status) TgRunPrint(run, "Results are in %s.\n", run->out);
  return status;
}

static bool ShowProgress(const char *message, void *context)
{
  (void)context;
  if (message) (void)fprintf(stderr, "%s\n", message);
  return true;
}

/* A result that is short of its digits is written, and then reported. */
static TgStatus Solve(const TgRun *run, const TgProblem *problem, TgStudy *study, const TgProbes *probes)
{
  TgSolution *solution = NULL;
  const TgWatcher before = TgProgressWatch((TgWatcher){run->rank == 0 ? ShowProgress : NULL, NULL});
  const TgStatus accuracy = TgStudySolve(study, TG_GOAL_FIELDS, &solution);
  TgProgressWatch(before);
  if (accuracy && accuracy != TG_INACCURATE) return accuracy;
  char shortfall[TG_MESSAGE_SIZE];
  (void)snprintf(shortfall, sizeof shortfall, "%s", TgLastError());

  const TgStatus status = WriteResults(run, problem, solution, probes, accuracy);
  TgSolutionDestroy(solution);
  return status || !accuracy ? status : TgFail(accuracy, "%s", shortfall);
}

static TgStatus Run(TgRun *run)
{
  TgProblem problem;
  TgProbes probes = {0};
  TgStatus status = TgProblemRead(run->options, &problem);
  if (TgOptionGiven(run->options, "no_fields") && !TgOptionGiven(run->options, "orders"))
    problem.settings.order_count = 0;
  TgStudy study = TgStudyOfProblem(run->options, &problem);
  if (!status) status = TgProbesRead(run->options, &probes);
  status = TgRunAgree(run, status);
  if (!status) status = TgStudySetCommunicator(&study, TgRunRanks(run).comm);
  if (!status) status = TgStudyCheckSolve(&study, TG_GOAL_FIELDS);
  if (!status) status = TgRunBegin(run, &problem);
  if (!status) status = Solve(run, &problem, &study, &probes);
  TgProbesClear(&probes);
  TgProblemClear(&problem);
  return status;
}

const TgCommand tg_command_solve = {
    .name = "solve",
    .summary = "the Stokes flow in one channel at one eps, and Reynolds' errors in it",
    .description =
        "Solves for the flow, refining until the rms of u, v, omega and p each has -digits digits. Writes:\n"
        "  summary.json  Q, dp, load and drag, by Stokes and by Reynolds; the verdict; each order's errors\n"
        "  quantities.csv, verdict.csv and, with -viscosity, si.csv: the same as tables\n"
        "  walls.csv     pressure and shear (u_y) along both walls, by Stokes and by Reynolds\n"
        "  separations.csv, eddies.csv: where the flow leaves a wall, and its eddies\n"
        "  probes.csv    x,s,u,v,omega,p at the points of -probes\n"
        "  fields.vtu    u, v, omega, p, tau, gamma, psi, velocity and each order's errors, for ParaView\n"
        "  contours.csv  a grid of samples, for the pictures\n"
        "  streamlines, walls, velocity, vorticity and pressure, each as .svg and .png\n\n"
        "  thingap solve -gap \"0.6+0.4*cos(2*pi*x)\" -eps 0.1 -digits 8",
    .grammar = {.groups = {tg_gap_options, tg_speed_options, tg_one_eps_options, tg_order_options,
                           tg_accuracy_options, tg_resolution_options, tg_mesh_options, tg_probe_options,
                           own_options},
                .solver = true},
    .run = Run};
