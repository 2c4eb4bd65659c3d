/* Each energy is quadratic in its splines, and conjugate gradients lower it: from Reynolds' solution for
 * Stokes, and from zero for Reynolds. Every iterate gives a bound. So the steps end when the energy has
 * stopped falling, or when the two bounds are close enough.
 */
#include "base/hardware.h"
#include "surface/film.h"

enum { MOST_STEPS = 1000 };
/* Shares of the tolerance: what the latest steps must still gain, and a gap at which the stress may stop. */
static const double STALL = 0.03, CLOSE_ENOUGH = 0.4;
/* Even then the latest steps must have made only this share of the gain, so that the pressure shows the
 * change from Reynolds'. */
static const double SETTLED = 0.1;
/* Reynolds' steps are cheap, and the term in eps^2 takes one more derivative of their result. */
static const double REYNOLDS_SHARE = 0.1;

void TgFilmLevelInit(MPI_Comm comm, const TgFilmWalls *walls, const int cells[2], int modes,
                     TgFilmLevel *level)
{
  const TgSurfaceProblem *const problem = &walls->problem;
  int rank = 0, ranks = 1;
  MPI_Comm_size(comm, &ranks);
  if (!TgFilmIsShared(cells[1], ranks)) comm = MPI_COMM_SELF;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  const int first_row = TgFilmShare(cells[1], rank, ranks);
  *level = (TgFilmLevel){.walls = walls,
                         .grid = {.comm = comm,
                                  .first_row = first_row,
                                  .rows = TgFilmShare(cells[1], rank + 1, ranks) - first_row,
                                  .halo = cells[1] > 1 ? TG_HALO : 0,
                                  .pitch = cells[0] + 2 * TG_HALO,
                                  .blocks = cells[0] / TG_LANES},
                         .has_mirror = TgFilmIsMirrored(walls, 0) || TgFilmIsMirrored(walls, 1)};
  for (int a = 0; a < 2; a++) {
    level->grid.axis[a] = (TgFilmAxis){cells[a], cells[a] > 1 ? TG_TAPS : 1, TgFilmIsMirrored(walls, a),
                                       (a ? problem->period_z : 1) / problem->eps / cells[a]};
    level->is_driven[a] = a < walls->survey.directions;
    memcpy(level->drive[a].mean, walls->survey.direction[a], sizeof level->drive[a].mean);
    level->is_driven[TG_FIRST_SLIDE + a] = problem->slider != TG_SURFACE_AT_REST && !walls->has_floor;
    level->drive[TG_FIRST_SLIDE + a].V[a] = 1;
  }
  for (int k = 0; k < TG_SURFACE_DRIVES; k++)
    level->along[k] = level->has_mirror && level->drive[k].mean[1] + level->drive[k].V[1] != 0;
  const double side = problem->slider == TG_SURFACE_TOP_SLIDES ? -1 : 1;
  for (int model = 0; model < TG_SURFACE_MODELS; model++) {
    TgFilmFlowForm(model == TG_SURFACE_STOKES ? modes : 0, side, &level->form[TG_FLOWS + model]);
    TgFilmStressForm(model == TG_SURFACE_STOKES ? modes : 0, side, &level->form[TG_STRESSES + model]);
  }
}

void TgFilmLevelClear(TgFilmLevel *level)
{
  for (int family = 0; family < TG_FILM_FAMILIES; family++)
    for (int k = 0; k < TG_SURFACE_DRIVES; k++) free(level->solution[family][k]);
  memset(level->solution, 0, sizeof level->solution);
}

/* ---- One minimisation ---- */

typedef struct {
  TgFilmLevel *level;
  double tolerance;
  TgFilmOperator op;
  PC multigrid;
  TgFilmInverse *inverse;
  double *gradient, *direction, *work; /* local arrays, with room for any form */
  double goal, energy[MOST_STEPS + 1];
  double least[TG_SURFACE_DRIVES]; /* the energies of Stokes' flows, per cell */
  TgStatus status;                 /* of the watcher; the same on the grid's ranks */
} Solver;

/* Of a gradient and a spline, over all ranks. */
TG_VECTOR_CLONES static double FilmProduct(const TgFilmOperator *op, const double *gradient,
                                           const double *spline)
{
  const size_t size = TgFilmLocalSize(op->grid, op->form->fields);
  TgLanes sums = {0};
  for (size_t i = 0; i < size; i += TG_LANES)
    sums += *(const TgLanes *)(gradient + i) * *(const TgLanes *)(spline + i);
  double sum = sums[0] + sums[1] + sums[2] + sums[3];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, op->grid->comm);
  return sum;
}

/* y = a x + b y */
TG_VECTOR_CLONES static void FilmSum(size_t size, double a, const double *restrict x, double b,
                                     double *restrict y)
{
  for (size_t i = 0; i < size; i++) y[i] = a * x[i] + b * y[i];
}

/* `left` would be the energy left to gain, if the preconditioner were exact. */
static bool IsDone(Solver *solver, int step, double left)
{
  const double *const energy = solver->energy;
  const double small =
      STALL * (solver->op.form->modes ? 1 : REYNOLDS_SHARE) * solver->tolerance * fabs(energy[step]);
  const int earlier = step - 2 - step / 4;
  solver->status = TgAgree(solver->op.grid->comm, TgProgressPoll());
  const double latest = earlier >= 0 ? energy[earlier] - energy[step] : INFINITY;
  return solver->status || step == MOST_STEPS || !(left > 1e-4 * small) || latest <= small ||
         (energy[step] <= solver->goal && latest <= SETTLED * (energy[0] - energy[step]));
}

/* Improves the spline x. The energy after the last step is energy[*steps]. */
static PetscErrorCode Descend(Solver *solver, const TgFilmDrive *drive, double *x, int *steps)
{
  const TgFilmOperator *const op = &solver->op;
  const size_t size = TgFilmLocalSize(op->grid, op->form->fields);
  double *const gradient = solver->gradient, *const direction = solver->direction, *const work = solver->work;
  double before = INFINITY;
  PetscFunctionBeginUser;
  solver->energy[0] = TgFilmOperatorApply(op, drive, x, gradient);
  MPI_Allreduce(MPI_IN_PLACE, solver->energy, 1, MPI_DOUBLE, MPI_SUM, op->grid->comm);
  for (*steps = 0;; ++*steps) {
    PetscCall(TgFilmInverseApply(solver->inverse, gradient, work));
    const double left = FilmProduct(op, gradient, work);
    if (IsDone(solver, *steps, left)) break;
    FilmSum(size, -1, work, left / before, direction);
    TgFilmSpread(op, op->form->fields, direction);
    TgFilmOperatorApply(op, NULL, direction, work);
    const double length = left / FilmProduct(op, work, direction);
    if (!(length > 0 && isfinite(length))) break; /* round-off prevails */
    FilmSum(size, length, direction, 1, x);
    FilmSum(size, length, work, 1, gradient);
    solver->energy[*steps + 1] = solver->energy[*steps] - length * left;
    before = left;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Unless a mirror turns field 0 over, a constant in it has no energy, and round-off would choose it. */
static void RemoveMean(const TgFilmGrid *grid, const TgFilmForm *form, double *local)
{
  const size_t length = (size_t)form->fields * grid->pitch;
  double sum = 0;
  for (int row = grid->halo; row < grid->halo + grid->rows; row++)
    for (int i = 0; i < grid->axis[0].cells; i++) sum += local[row * length + TG_HALO + i];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, grid->comm);
  for (int row = 0; row < grid->rows + 2 * grid->halo; row++)
    for (int i = 0; i < grid->pitch; i++)
      local[row * length + i] -= sum / grid->axis[0].cells / grid->axis[1].cells;
}

static PetscErrorCode Minimise(Solver *solver, int family, int drive)
{
  TgFilmLevel *const level = solver->level;
  const TgFilmGrid *const grid = &level->grid;
  const TgFilmForm *const form = &level->form[family];
  const double cells = (double)grid->axis[0].cells * grid->axis[1].cells;
  const bool has_goal = family == TG_STRESSES + TG_SURFACE_STOKES && drive < TG_FIRST_SLIDE;
  const size_t size = TgFilmLocalSize(grid, form->fields), pitch = grid->pitch;
  double *const x = level->solution[family][drive] = calloc(size, sizeof *x);
  int steps = 0;
  PetscFunctionBeginUser;
  PetscCheck(x, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  for (int row = 0; form->modes && row < grid->rows + 2 * grid->halo; row++)
    memcpy(x + row * pitch * form->fields, level->solution[family - 1][drive] + row * pitch,
           pitch * sizeof *x);
  solver->goal = has_goal ? cells * (1 + CLOSE_ENOUGH * solver->tolerance) / solver->least[drive] : -INFINITY;
  PetscCall(Descend(solver, &level->drive[drive], x, &steps));
  level->steps[family] = PetscMax(level->steps[family], steps);
  if (form->is_flow) solver->least[drive] = solver->energy[steps] / cells;
  bool is_odd = false;
  for (int a = 0; a < 2; a++) is_odd |= grid->axis[a].mirrored && TgFilmIsOdd(&solver->op, 0, a);
  if (!is_odd) RemoveMean(grid, form, x);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- All of them ---- */

/* The family with the most fields and terms. */
enum { LARGEST = TG_STRESSES + TG_SURFACE_STOKES };

/* Reynolds' problem comes first, and leaves its multigrid for Stokes'. */
static PetscErrorCode Prepare(Solver *solver, const TgFilmForm *form, int along)
{
  TgFilmOperator *const op = &solver->op;
  PetscFunctionBeginUser;
  PetscCall(TgFilmInverseDestroy(&solver->inverse));
  op->form = form;
  op->along = along;
  if (!form->modes) {
    PetscCall(PCDestroy(&solver->multigrid));
    PetscCall(TgFilmCreateMultigrid(op, &solver->multigrid));
  }
  PetscCall(
      TgFilmInverseCreate(op, solver->multigrid, solver->level->walls->survey.mean_gap, &solver->inverse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The drives along one axis share their matrices. */
static PetscErrorCode SolveEach(Solver *solver)
{
  const TgFilmLevel *const level = solver->level;
  const bool has_stokes = level->form[TG_SURFACE_STOKES].modes > 0;
  const int cells[2] = {level->grid.axis[0].cells, level->grid.axis[1].cells};
  int solves = 0, done = 0;
  for (int k = 0; k < TG_SURFACE_DRIVES; k++)
    solves += level->is_driven[k] * (has_stokes ? TG_FILM_FAMILIES : 1);
  PetscFunctionBeginUser;
  for (int first = has_stokes ? TG_FLOWS : TG_STRESSES; first < TG_FILM_FAMILIES; first += TG_SURFACE_MODELS)
    for (int along = 0; along < 2; along++)
      for (int family = first; family <= first + has_stokes; family++)
        for (int k = 0, before = done; !solver->status && k < TG_SURFACE_DRIVES; k++) {
          if (!level->is_driven[k] || level->along[k] != along) continue;
          if (done++ == before) PetscCall(Prepare(solver, &level->form[family], along));
          PetscCall(Minimise(solver, family, k));
          if (solver->status || cells[0] * cells[1] < TG_CELLS_WORTH_A_REPORT) continue;
          solver->status = TgAgree(level->grid.comm, TgProgressReport("%d by %d cells: %d of %d solves",
                                                                      cells[0], cells[1], done, solves));
        }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveAndRelease(void *context)
{
  Solver *const solver = context;
  const size_t size = TgFilmLocalSize(solver->op.grid, solver->level->form[LARGEST].fields);
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(size, &solver->gradient, size, &solver->direction, size, &solver->work));
  const PetscErrorCode code = SolveEach(solver);
  PetscCall(PetscFree3(solver->gradient, solver->direction, solver->work));
  PetscCall(TgFilmInverseDestroy(&solver->inverse));
  PetscCall(PCDestroy(&solver->multigrid));
  PetscFunctionReturn(code);
}

TgStatus TgFilmLevelSolve(TgFilmLevel *level, double tolerance)
{
  const TgFilmGrid *const grid = &level->grid;
  Solver solver = {.level = level, .tolerance = tolerance, .op.grid = grid};
  TgFilmRule *const rule = solver.op.rule;
  for (int a = 0; a < 2; a++) TgFilmRuleInit(&grid->axis[a], TG_SOLVE_POINTS, 0, 1, &rule[a]);
  const size_t per_row = (size_t)rule[0].count * rule[1].count * grid->blocks;
  solver.op.gap = malloc(per_row * grid->rows * sizeof *solver.op.gap);
  solver.op.terms = TgFilmAllocateTerms(&level->form[LARGEST]);
  TgStatus status = solver.op.gap && solver.op.terms ? TG_OK : TgOutOfMemory();
  for (int row = 0; !status && row < grid->rows; row++)
    status = TgFilmSampleRow(grid, level->walls, rule, row, solver.op.gap + row * per_row, NULL);
  status = TgAgree(grid->comm, status);
  if (!status) status = TgPetscRun(grid->comm, SolveAndRelease, &solver);
  free(solver.op.gap);
  TgFreeAligned(solver.op.terms);
  return status ? status : solver.status;
}
