/* The solution of a surface: its solve, its fields on a grid, and its tables by name. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/surfaces.h"

typedef struct {
  TgSurfaceCase item; /* it holds its walls */
  TgSurface *surface;
  TgResult *numbers;
} State;

/* ---- The solve ---- */

static TgSurfaceProblem ProblemOf(const TgSurfaceCase *item)
{
  const TgMaps *const maps = &item->walls->maps;
  return (TgSurfaceProblem){
      item->walls->formulas,
      {{maps->count[0], maps->count[1]}, maps->bottom, maps->top, item->walls->is_mirrored},
      item->eps,
      item->period_z,
      item->slider,
      item->digits,
      .memory = TG_REFINEMENT_SHARE * TgMemoryPerRank()};
}

TgStatus TgForecastSurface(const TgSurfaceCase *item, int ranks, TgForecast *forecast)
{
  const TgSurfaceProblem problem = ProblemOf(item);
  TgSurfaceSize size = {0};
  const TgStatus status = TgSurfaceForecast(&problem, ranks, &size);
  *forecast = (TgForecast){
      .across = size.modes, .along = size.cells[0], .unknowns = size.unknowns, .bytes = size.bytes * ranks};
  return status;
}

static TgStatus RefuseSample(const TgSolution *solution, size_t count, const double *x, const double *s,
                             TgFlowPoint *flow, TgFields *errors)
{
  (void)solution, (void)count, (void)x, (void)s, (void)flow, (void)errors;
  return TgRefuseForSurface("a point (x, s)");
}

static void Destroy(void *context)
{
  State *const state = context;
  if (!state) return;
  TgSurfaceDestroy(state->surface);
  TgSurfaceWallsRelease(state->item.walls);
  TgResultDestroy(state->numbers);
  free(state);
}

static const TgBackend backend = {.sample = RefuseSample, .destroy = Destroy};

static TgStatus Solve(TgSolution *solution, State *state)
{
  const double start = TgClockSeconds();
  const TgSurfaceCase *const item = &state->item;
  TgSurfaceProblem problem = ProblemOf(item);
  MPI_Allreduce(MPI_IN_PLACE, &problem.memory, 1, MPI_DOUBLE, MPI_MIN, solution->comm);
  TgStatus status = TgAgree(
      solution->comm, TgProgressStep(TG_STEP_METHOD, "Splines that enclose the flow, since the walls are %s.",
                                     item->walls->is_trace ? "a long, rough trace" : "surfaces"));
  if (status) return status;
  const TgOutcome accuracy = TgKeepOutcome(TgSurfaceSolve(solution->comm, &problem, &state->surface));
  if (!state->surface) return accuracy.status;
  TgResult *const numbers = state->numbers = TgResultCreate();
  TgAddRow(numbers);
  TgPutNumber(numbers, "eps", item->eps);
  TgPutSurfaceNumbers(numbers, TgSurfaceGetSummary(state->surface));
  solution->summary =
      (TgFlowSummary){NAN, NAN, NAN, NAN, NAN, TgCell(numbers, "fe_error", 0), .series_order = -1};
  status = TgCheckSurfaceDrive(item, numbers);
  if (status) return status;
  status = TgPutSurfacePressures(solution->comm, state->surface, item, numbers);
  TgPutNumber(numbers, "seconds", TgClockSeconds() - start);
  return TgRecall(&accuracy, TgResultFinish(&state->numbers, status));
}

TgStatus TgSolveSurface(const TgStudy *study, double eps, TgSolution **result)
{
  MPI_Comm comm;
  TgStatus status = TgStudyStartMpi(study, &comm);
  if (status) return status;
  TgSolution *const solution = calloc(1, sizeof *solution);
  State *const state = calloc(1, sizeof *state);
  status = TgAgree(comm, solution && state ? TG_OK : TgOutOfMemory());
  if (status) return free(solution), free(state), status;
  state->item = TgSurfaceCaseOf(&study->problem, eps);
  TgSurfaceWallsRetain(state->item.walls);
  *solution = (TgSolution){.eps = eps, .backend = &backend, .state = state};
  MPI_Comm_dup(comm, &solution->comm);
  status = Solve(solution, state);
  if (status == TG_OK || status == TG_INACCURATE) *result = solution;
  else TgSolutionDestroy(solution);
  return status;
}

const TgSurfaceCase *TgCaseOfSurface(const TgSolution *solution)
{
  return solution->backend == &backend ? &((const State *)solution->state)->item : NULL;
}

const TgResult *TgNumbersOfSurface(const TgSolution *solution)
{
  return solution->backend == &backend ? ((const State *)solution->state)->numbers : NULL;
}

/* ---- Sections ---- */

/* The grid that is shown has two steps to a cell, within these limits. Along one cell all is linear. */
enum { LINEAR_STEPS = 4, FEWEST_STEPS = 64, MOST_STEPS = 2048, TO_DRAW = 160 * 160, TO_EXPORT = 256 * 256 };

typedef struct {
  double at[2][MOST_STEPS + 1];
  TgSurfacePoints points;
} Grid;

static void MakeGrid(const State *state, double most_points, Grid *grid)
{
  const int *const cells = TgSurfaceGetSummary(state->surface)->size.cells;
  double steps[2];
  for (int a = 0; a < 2; a++)
    steps[a] = cells[a] > 1 ? fmin(fmax(2 * cells[a], FEWEST_STEPS), MOST_STEPS) : LINEAR_STEPS;
  const double share = fmin(1, sqrt(most_points / (steps[0] * steps[1])));
  for (int a = 0; a < 2; a++) {
    const int count = (int)ceil(share * steps[a]);
    for (int i = 0; i <= count; i++) grid->at[a][i] = (double)i / count;
    grid->points.count[a] = count + 1;
    grid->points.at[a] = grid->at[a];
  }
}

static TgStatus AddSections(const TgSolution *solution, TgSurfacePoints points, TgResult *result)
{
  const State *const state = solution->state;
  const size_t count = points.count[0] * points.count[1];
  TgSurfaceSection *const sections = malloc(2 * count * sizeof *sections);
  TgStatus status = TgSolutionAgree(solution, sections ? TG_OK : TgOutOfMemory());
  for (TgSurfaceModel model = 0; !status && model < TG_SURFACE_MODELS; model++)
    status =
        TgSurfaceSampleSections(state->surface, model, TgDriveOfSurface(&state->item, state->numbers, model),
                                points, sections + model * count);
  for (size_t i = 0; !status && i < count; i++) {
    const TgSurfaceSection reynolds = sections[TG_SURFACE_REYNOLDS * count + i],
                           stokes = sections[TG_SURFACE_STOKES * count + i];
    TgAddRow(result);
    TgPutNumber(result, "x", points.at[0][i % points.count[0]]);
    TgPutNumber(result, "z", points.at[1][i / points.count[0]]);
    TgPutNumber(result, "h", stokes.gap);
    TgPutNumber(result, "p", stokes.p);
    TgPutNumber(result, "q", stokes.flux[0]);
    TgPutNumber(result, "q_z", stokes.flux[1]);
    TgPutNumber(result, "psi", stokes.stream);
    TgPutNumber(result, "reynolds_p", reynolds.p);
    TgPutNumber(result, "reynolds_q", reynolds.flux[0]);
    TgPutNumber(result, "reynolds_q_z", reynolds.flux[1]);
    TgPutNumber(result, "reynolds_psi", reynolds.stream);
  }
  free(sections);
  return status;
}

TgStatus TgSolutionSections(const TgSolution *solution, size_t x_count, const double *x, size_t z_count,
                            const double *z, TgResult **result)
{
  if (result) *result = NULL;
  if (!solution || !x || !z || !result) return TgRefuseNull();
  if (!TgCaseOfSurface(solution))
    return TgFail(TG_BAD_INPUT, "sections at (x, z) need a surface; sample a channel at (x, s)");
  if (!x_count || !z_count || (double)x_count * (double)z_count > TG_MOST_VALUES)
    return TgFail(TG_BAD_INPUT, "a grid of %zu by %zu points; it must have from 1 to %d", x_count, z_count,
                  TG_MOST_VALUES);
  for (size_t i = 0; i < x_count + z_count; i++) {
    const double place = i < x_count ? x[i] : z[i - x_count];
    if (!(place >= 0 && place <= 1))
      return TgFail(TG_BAD_INPUT, "%c = %g: must be from 0 to 1", i < x_count ? 'x' : 'z', place);
  }
  *result = TgResultCreate();
  return TgResultFinish(result,
                        AddSections(solution, (TgSurfacePoints){{x_count, z_count}, {x, z}}, *result));
}

/* ---- fields.vtu: hexahedra between the points of that grid, at even shares of the gap ---- */

enum { LEVELS = 9, VTK_HEXAHEDRON = 12 };

typedef struct {
  TgSurfacePoints points;
  const TgSurfaceFlow *flow; /* [z][x][level] */
} Nodes;

static TgStatus AddNodes(const TgSolution *solution, const void *context, size_t first, size_t count,
                         TgResult *samples)
{
  const Nodes *const nodes = context;
  const TgSurfacePoints points = nodes->points;
  for (size_t i = first; i < first + count; i++) {
    TgAddRow(samples);
    TgPutNumber(samples, "x", points.at[0][i / LEVELS % points.count[0]]);
    TgPutNumber(samples, "y", nodes->flow[i].y);
    TgPutNumber(samples, "z",
                TgCaseOfSurface(solution)->period_z * points.at[1][i / LEVELS / points.count[0]]);
    TgPutNumber(samples, "u", nodes->flow[i].u);
    TgPutNumber(samples, "v", nodes->flow[i].v);
    TgPutNumber(samples, "w", nodes->flow[i].w);
    TgPutNumber(samples, "p", nodes->flow[i].p);
  }
  return TG_OK;
}

/* Returns how many cells there are. */
static size_t Connect(TgSurfacePoints points, int32_t (*cells)[8])
{
  const int32_t east = LEVELS, north = LEVELS * (int32_t)points.count[0];
  size_t count = 0;
  for (int32_t p = 0, q = north; p < north * ((int32_t)points.count[1] - 1); p++, q++)
    if ((p + 1) % east && p % north < north - east)
      memcpy(cells[count++], (int32_t[]){p, p + east, p + east + 1, p + 1, q, q + east, q + east + 1, q + 1},
             sizeof *cells);
  return count;
}

TgStatus TgWriteSurfaceVtu(const TgSolution *solution, const char *folder)
{
  const State *const state = solution->state;
  Grid grid;
  double s[LEVELS];
  MakeGrid(state, TO_EXPORT, &grid);
  for (int k = 0; k < LEVELS; k++) s[k] = k / (LEVELS - 1.0);
  const size_t nodes = grid.points.count[0] * grid.points.count[1] * LEVELS;
  TgSurfaceFlow *const flow = malloc(nodes * sizeof *flow);
  int32_t(*const cells)[8] = malloc(nodes * sizeof *cells);
  TgStatus status = TgSolutionAgree(solution, flow && cells ? TG_OK : TgOutOfMemory());
  if (!status)
    status =
        TgSurfaceSampleFlow(state->surface, TgDriveOfSurface(&state->item, state->numbers, TG_SURFACE_STOKES),
                            grid.points, LEVELS, s, flow);
  if (!status)
    status = TgWriteVtu(solution,
                        &(TgVtuGrid){nodes, Connect(grid.points, cells), 8, VTK_HEXAHEDRON, cells, "p",
                                     AddNodes, &(Nodes){grid.points, flow}},
                        folder);
  free(flow);
  free(cells);
  return status;
}

/* ---- Tables by name ---- */

/* The part of that name becomes the result's own rows too. */
static TgStatus Promote(TgResult *result, const char *name)
{
  if (!TgPart(result, name))
    return TgFail(TG_BAD_INPUT, "results in SI need -viscosity, and walls with lengths");
  TgAddRows(result, TgPart(result, name), NULL);
  return TG_OK;
}

TgStatus TgTabulateSurface(const TgSolution *solution, const char *name, TgResult *result)
{
  const TgSurfaceCase *const item = TgCaseOfSurface(solution);
  const TgResult *const numbers = TgNumbersOfSurface(solution);
  Grid grid;
  MakeGrid(solution->state, TO_DRAW, &grid);
  if (!strcmp(name, "contours")) return AddSections(solution, grid.points, result);
  if (!TgIsListed(name, "summary,errors,quantities,verdict,si"))
    return TgFail(TG_BAD_INPUT,
                  "a surface has no table %.60s, but it has summary,errors,quantities,verdict,si,contours",
                  name);
  TgAddSurfaceTables(result, item, numbers);
  if (strcmp(name, "summary") != 0) return Promote(result, strcmp(name, "errors") ? name : "bounds");
  TgAddRow(result);
  TgPutCells(result, TgPart(result, "quantities"), 0, NULL, "model,rel_Q,rel_dp,rel_drag");
  TgPutNumber(result, "period_z", item->period_z);
  TgPutNumber(result, "height_m", item->scales.height > 0 ? item->scales.height : NAN);
  TgPutInteger(result, "missing", (double)item->walls->maps.missing);
  TgPutCells(result, numbers, 0, NULL, NULL);
  return TG_OK;
}

/* Intervals that are too wide are a warning, unless -digits is given. */
TgStatus TgTabulateSurfaceSolves(TgStudy *study, const char *name, TgResult *result)
{
  TgOutcome accuracy = {TG_OK};
  for (int i = 0; i < study->eps.count; i++) {
    TgSolution *solution = NULL;
    const TgStatus status = TgSolveSurface(study, study->eps.values[i], &solution);
    if (!solution) return status;
    if (!accuracy.status) accuracy = TgKeepOutcome(status);
    TgAddSurfaceTables(result, TgCaseOfSurface(solution), TgNumbersOfSurface(solution));
    TgSolutionDestroy(solution);
  }
  const TgStatus status = TgRecall(&accuracy, Promote(result, strcmp(name, "advice") ? name : "verdict"));
  if (status != TG_INACCURATE || TgOptionGiven(&study->problem.options, "digits")) return status;
  TgWarn(&study->problem, TgLastError());
  return TG_OK;
}
