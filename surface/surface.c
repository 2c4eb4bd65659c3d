/* Refinement. The interval's relative width is taken as
 *
 *     along + across + rounding,
 *
 * of which the first falls as a power of the cells' size, the second geometrically with the modes, and the
 * third as a power of f. Each grid measures the three, and the next is chosen to bring their sum under the
 * tolerance. The interval holds on every grid, so a poor choice only costs time.
 */
#include "surface/film.h"

enum { FIRST_MODES = 3, FEWEST_CELLS = 8, PATIENT_GRIDS = 6, MOST_GRIDS = 24, MOST_ROUNDINGS = 12 };
static const double CELLS_PER_WAVE = 4, MOST_GROWTH = 3, LEAST_GROWTH = 1.2;
/* Shares of the tolerance. */
static const double ROUNDING_SHARE = 0.4, ALONG_SHARE = 0.35, ACROSS_SHARE = 0.2;

/* ---- Sizes ---- */

/* The least number of cells, from `wanted` on, that fills whole blocks and has only factors on which FFTW is
 * fast. */
static int RoundCells(double wanted)
{
  for (int blocks = (int)ceil(fmax(wanted / TG_LANES - 1e-9, 1));; blocks++) {
    int rest = blocks;
    for (int factor = 2; factor <= 7; factor++)
      while (rest % factor == 0) rest /= factor;
    if (rest == 1) return TG_LANES * blocks;
  }
}

static TgSurfaceSize SizeOf(const TgSurfaceProblem *problem, const TgFilmSurvey *survey,
                            const double cells[2], int modes, int ranks)
{
  TgSurfaceSize size = {.modes = modes};
  for (int a = 0; a < 2; a++)
    size.cells[a] = survey->varies[a] ? RoundCells(fmin(cells[a], 1 << 28)) : a ? 1 : TG_LANES;
  const double count = (double)size.cells[0] * size.cells[1], flow = 2 * modes - 1, stress = 6 * (modes + 1);
  size.unknowns = (int64_t)(count * (flow + stress));

  /* In doubles. A cell has the stress's five work vectors and its factors, the solutions, the walls at its
   * points, and multigrid. A column has its waves, and the buffers of one row. */
  const bool has_rows = size.cells[1] > 1;
  const double drives = problem->slider == TG_SURFACE_AT_REST ? 2 : 4, points = has_rows ? 9 : 3;
  const double per_cell = (5 + 8) * stress + drives * (flow + stress + 2) + 13 * points + 80,
               per_column = 600;
  const double rows =
      TgFilmIsShared(size.cells[1], ranks) ? ceil(1.0 * size.cells[1] / ranks) : size.cells[1];
  const double for_grid = (size.cells[0] + 2 * TG_HALO) * ((rows + 2 * has_rows) * per_cell + per_column);
  /* A map's two splines are on every rank, and so, before any grid, is the search for open paths. */
  const double pixels = problem->formulas.sample ? 0 : 1.0 * problem->maps.count[0] * problem->maps.count[1];
  size.bytes = sizeof(double) * (2 * pixels + fmax(for_grid, 13 * pixels));
  return size;
}

/* PETSc may count in 32 bits. */
static bool Fits(const TgSurfaceProblem *problem, TgSurfaceSize size)
{
  const double longest =
      (size.cells[0] + 2.0 * TG_HALO) * (size.cells[1] + 2 * TG_HALO) * 6 * (size.modes + 1);
  return size.bytes <= problem->memory && longest < INT32_MAX;
}

static TgStatus FirstSize(const TgSurfaceProblem *problem, const TgFilmSurvey *survey, int ranks,
                          TgSurfaceSize *size)
{
  double cells[2];
  for (int a = 0; a < 2; a++) {
    cells[a] = fmax(FEWEST_CELLS, CELLS_PER_WAVE * survey->waves[a]);
    if (!problem->formulas.sample) cells[a] = fmin(cells[a], fmax(FEWEST_CELLS, problem->maps.count[a]));
    if (problem->cells[0] > 0) cells[a] = problem->cells[a];
  }
  *size = SizeOf(problem, survey, cells, problem->modes ? problem->modes : FIRST_MODES, ranks);
  if (Fits(problem, *size)) return TG_OK;
  if (size->bytes <= problem->memory)
    return TgFail(TG_BAD_INPUT,
                  "the surface needs %d by %d cells, which is more than PETSc can count; use a part of it",
                  size->cells[0], size->cells[1]);
  return TgFail(
      TG_BAD_INPUT,
      "the surface needs at least %d by %d cells, and %.3g GB on each of %d rank%s, which has %.3g GB; use "
      "more nodes, or a part of the surface",
      size->cells[0], size->cells[1], size->bytes / 1e9, ranks, ranks > 1 ? "s" : "", problem->memory / 1e9);
}

TgStatus TgSurfaceForecast(const TgSurfaceProblem *problem, int ranks, TgSurfaceSize *size)
{
  TgFilmSurvey survey;
  const TgStatus status = TgFilmSurveyWalls(problem, &survey);
  return status ? status : FirstSize(problem, &survey, ranks, size);
}

/* ---- Refinement ---- */

/* What one grid found. */
typedef struct {
  TgSurfaceSize size;
  double width, along, across, blame[2];
} Attempt;

typedef struct {
  TgSurface *surface;
  int ranks;
  double tolerance;
  TgSurfaceSize size;
  const char *obstacle; /* to a narrower interval */
} Job;

static TgStatus SolveOnGrid(const Job *job, int modes, double tolerance, TgFilmBounds *bounds)
{
  TgSurface *const surface = job->surface;
  TgFilmLevelClear(&surface->level);
  TgFilmLevelInit(surface->comm, &surface->walls, job->size.cells, modes, &surface->level);
  TgStatus status = TgFilmLevelSolve(&surface->level, tolerance);
  if (!status) status = TgFilmLevelBounds(&surface->level, job->tolerance, bounds);
  /* Ranks that each solved it all must still choose alike. */
  MPI_Bcast(bounds, sizeof *bounds, MPI_BYTE, 0, surface->comm);
  return TgAgree(surface->comm, status);
}

/* A floor's effect goes as f^3, and a kink's as f^2. Returns whether f had to fall. */
static bool TightenRounding(const Job *job, double effect)
{
  TgFilmWalls *const walls = &job->surface->walls;
  const double allowed = ROUNDING_SHARE * job->tolerance;
  if (!(effect > allowed) || walls->rounding < 1e-6 * walls->survey.mean_gap) return false;
  walls->rounding *=
      fmax(0.1, pow(0.7 * allowed / effect, walls->problem.formulas.has_kinks ? 1 / 2.0 : 1 / 3.0));
  return true;
}

/* Reynolds' pressure alone says how small f must be. */
static TgStatus ChooseRounding(const Job *job)
{
  TgFilmWalls *const walls = &job->surface->walls;
  const TgFilmSurvey *const survey = &walls->survey;
  walls->has_floor = TgFilmNeedsFloor(walls, survey->least_gap);
  if (!walls->has_floor && !walls->problem.formulas.has_kinks) return TG_OK;
  walls->rounding =
      fmin(0.7 * cbrt(job->tolerance), 0.2) * (walls->has_floor ? survey->mean_gap : survey->least_gap);
  for (int k = 0; survey->directions > 0 && k < MOST_ROUNDINGS; k++) {
    TgFilmBounds bounds = {0};
    const TgStatus status = SolveOnGrid(job, 0, 0.1, &bounds);
    if (status || !TightenRounding(job, bounds.rounding)) return status;
  }
  return TG_OK;
}

static double Clamp(double value, double least, double most)
{
  return fmin(fmax(value, least), most);
}

/* The next grid, from the rates between the last two, if they show one. *expected gets its width. */
static TgSurfaceSize NextSize(const Job *job, const Attempt *before, const Attempt *now, double *expected)
{
  const TgFilmWalls *const walls = &job->surface->walls;
  const bool has_rates = before->width > 0, has_stalled = has_rates && now->width > 0.7 * before->width;
  const int *const cells = now->size.cells, added = has_rates ? now->size.modes - before->size.modes : 0;
  const double grown =
      has_rates ? fmax(1.0 * cells[0] / before->size.cells[0], 1.0 * cells[1] / before->size.cells[1]) : 1;
  const double order = grown > 1 ? Clamp(log(before->along / now->along) / log(grown), 3, 7) : 5;
  const double decay = added > 0 ? Clamp(log(before->across / now->across) / added, 0.6, 4) : 2;

  /* Neither part is taken far below what the other can reach in one step. */
  const double reach =
      fmax(now->along * pow(MOST_GROWTH, -order), now->across * exp(-decay * now->size.modes));
  const double along = fmax(ALONG_SHARE * job->tolerance, reach),
               across = fmax(ACROSS_SHARE * job->tolerance, reach / 2);
  double growth =
      now->along > along || has_stalled ? fmax(pow(now->along / along, 1 / order), LEAST_GROWTH) : 1;
  double more = now->across > across ? ceil(log(now->across / across) / decay - 0.2) : 0;
  if (growth == 1 || has_stalled) more = fmax(more, 1);
  int modes = (int)fmin(now->size.modes + more, TG_SURFACE_MOST_MODES);
  for (;;) {
    double wanted[2];
    for (int a = 0; a < 2; a++) {
      const double blame = has_stalled && now->width < 0.5
                               ? 1
                               : fmin(1, 4 * now->blame[a] / fmax(now->blame[0], now->blame[1]));
      wanted[a] = cells[a] * fmax(1, growth * pow(blame, 1 / order));
    }
    const TgSurfaceSize size = SizeOf(&walls->problem, &walls->survey, wanted, modes, job->ranks);
    *expected = now->along * pow(growth, -order) + now->across * exp(decay * (now->size.modes - modes));
    if (Fits(&walls->problem, size)) return size;
    if (growth > 1.1 * LEAST_GROWTH) growth /= 1.1;
    else if (modes > now->size.modes) modes--;
    else return now->size;
  }
}

static Attempt Record(const Job *job, const TgFilmBounds *bounds)
{
  TgSurface *const surface = job->surface;
  TgSurfaceSummary *const summary = &surface->summary;
  const double *const width = bounds->width;
  memcpy(summary->law, bounds->law, sizeof summary->law);
  summary->second = bounds->second;
  summary->width = fmax(width[TG_SURFACE_STOKES], width[TG_SURFACE_REYNOLDS]);
  summary->rounding = bounds->rounding > 0 ? surface->walls.rounding : 0;
  summary->rounding_effect = bounds->rounding;
  summary->size = job->size;
  summary->grids++;
  summary->steps[0] = surface->level.steps[TG_FLOWS + TG_SURFACE_STOKES];
  summary->steps[1] = surface->level.steps[TG_STRESSES + TG_SURFACE_STOKES];

  const double rest = fmax(width[TG_SURFACE_STOKES] - bounds->rounding, 0),
               across = fmin(bounds->across, rest);
  const double along = fmax(fmax(rest - across, 0.1 * rest), width[TG_SURFACE_REYNOLDS] - bounds->rounding);
  return (Attempt){job->size, summary->width, along, across, {bounds->blame[0], bounds->blame[1]}};
}

static TgStatus Report(const TgSurfaceSummary *summary)
{
  if (!isfinite(summary->width)) return TgFail(TG_FAILED, "the surface's energies overflow");
  const TgSurfaceEnclosure *const law = &summary->law[TG_SURFACE_STOKES];
  const int digits = (int)Clamp(2 - log10(summary->width), 3, 12);
  return TgProgressReport(
      "%d by %d cells, %d modes: K_xx in [%.*g, %.*g], K_zz in [%.*g, %.*g]; relative width %.1e",
      summary->size.cells[0], summary->size.cells[1], summary->size.modes, digits, law->lo.at[0][0], digits,
      law->hi.at[0][0], digits, law->lo.at[1][1], digits, law->hi.at[1][1], summary->width);
}

/* Whether a lower bound is still near zero on a grid far finer than the first. The flow must then pass a door
 * in the contact that an even grid could resolve only at great cost. */
static bool IsAllButClosed(const TgFilmWalls *walls, TgSurfaceSize first, const Attempt *now)
{
  const double cells = (double)now->size.cells[0] * now->size.cells[1];
  return walls->has_floor && now->width > 1.5 && cells > fmax(2e4, 50.0 * first.cells[0] * first.cells[1]);
}

/* TG_INACCURATE says that the walls touch between the survey's samples. */
static TgStatus Refine(Job *job)
{
  TgSurface *const surface = job->surface;
  const bool is_fixed = surface->walls.problem.cells[0] > 0;
  const TgSurfaceSize first = job->size;
  Attempt before = {0};
  double expected = is_fixed ? 0 : 1e-3;
  for (int failures = 0; !job->obstacle;) {
    TgFilmBounds bounds = {0};
    TgStatus status = SolveOnGrid(job, job->size.modes, fmax(job->tolerance, expected / 3), &bounds);
    if (status) return status;
    const Attempt now = Record(job, &bounds);
    status = TgAgree(surface->comm, Report(&surface->summary));
    if (status || now.width <= job->tolerance) return status;

    job->size = NextSize(job, &before, &now, &expected);
    /* The width cannot pass 2, so it hardly falls on the first grids that are far too coarse. */
    const bool should_narrow = surface->summary.grids > (now.width < 1 ? 1 : PATIENT_GRIDS);
    failures = should_narrow && now.width > 0.9 * before.width ? failures + 1 : 0;
    if (is_fixed) job->obstacle = "the grid was fixed";
    else if (IsAllButClosed(&surface->walls, first, &now))
      job->obstacle = "contact all but closes a direction";
    else if (job->size.unknowns == now.size.unknowns)
      job->obstacle = now.size.modes < TG_SURFACE_MOST_MODES
                          ? "a finer grid would not fit in memory"
                          : "the walls are too steep for the modes across the gap";
    else if (failures == 3 || surface->summary.grids == MOST_GRIDS)
      job->obstacle = "finer grids do not narrow it";
    else TightenRounding(job, bounds.rounding);
    before = now;
  }
  return TG_OK;
}

static TgStatus Solve(Job *job)
{
  TgSurface *const surface = job->surface;
  const TgFilmSurvey *const survey = &surface->walls.survey;
  TgSurfaceSummary *const summary = &surface->summary;
  *summary = (TgSurfaceSummary){
      .mean_gap = survey->mean_gap, .contact = survey->contact, .open_directions = survey->directions};
  for (int a = 0; a < 2; a++) summary->is_closed[a] = survey->directions < 2 && survey->direction[0][a] == 0;
  const TgStatus status = ChooseRounding(job);
  if (status || survey->directions > 0) return status ? status : Refine(job);

  /* With no open path, a level without solutions gives the fields. */
  const TgSurfaceLaw sealed = {
      {{0, 0, NAN, NAN}, {0, 0, NAN, NAN}, {NAN, NAN, NAN, NAN}, {NAN, NAN, NAN, NAN}}};
  for (int model = 0; model < TG_SURFACE_MODELS; model++)
    summary->law[model] = (TgSurfaceEnclosure){sealed, sealed, sealed};
  summary->second = sealed;
  memcpy(summary->size.cells, job->size.cells, sizeof job->size.cells);
  TgFilmLevelInit(surface->comm, &surface->walls, job->size.cells, 1, &surface->level);
  return TG_OK;
}

/* If the walls vary one way only, the flow cannot go round. */
static void AdmitContact(TgFilmSurvey *survey)
{
  survey->least_gap = 0;
  if (survey->varies[0] == survey->varies[1]) return;
  survey->directions = 1;
  for (int a = 0; a < 2; a++) {
    survey->direction[0][a] = !survey->varies[a];
    survey->direction[1][a] = 0;
  }
}

/* ---- The surface ---- */

TgStatus TgSurfaceSolve(MPI_Comm comm, const TgSurfaceProblem *problem, TgSurface **result)
{
  TgSurface *const surface = calloc(1, sizeof *surface);
  *result = NULL;
  if (!surface) return TgAgree(comm, TgOutOfMemory());
  Job job = {.surface = surface, .tolerance = pow(10, -problem->digits)};
  MPI_Comm_size(comm, &job.ranks);
  surface->comm = comm;
  surface->walls.problem = *problem;
  TgStatus status = TgFilmSurveyWalls(problem, &surface->walls.survey);
  if (!status) status = FirstSize(problem, &surface->walls.survey, job.ranks, &job.size);
  if (!status && !problem->formulas.sample) status = TgFilmInterpolateMaps(&surface->walls);
  if (!status) status = TgFilmFindPaths(&surface->walls);
  status = TgAgree(comm, status);
  if (!status) status = Solve(&job);
  if (status == TG_INACCURATE) {
    AdmitContact(&surface->walls.survey);
    status = Solve(&job);
  }
  if (status) return TgSurfaceDestroy(surface), status;
  *result = surface;
  if (!job.obstacle) return TG_OK;
  return TgFail(TG_INACCURATE, "the interval holds, but its relative width is %.1e and not %.1e: %s",
                surface->summary.width, job.tolerance, job.obstacle);
}

void TgSurfaceDestroy(TgSurface *surface)
{
  if (!surface) return;
  TgFilmLevelClear(&surface->level);
  free(surface->walls.splines);
  free(surface);
}

const TgSurfaceSummary *TgSurfaceGetSummary(const TgSurface *surface)
{
  return &surface->summary;
}
