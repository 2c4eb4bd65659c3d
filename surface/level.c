/* Each energy is E(x) = E(x0) - 2 b . (x - x0) + (x - x0) . A (x - x0), and conjugate gradients solve
 *
 *     A (x - x0) = b.
 *
 * x0 is Reynolds' solution for Stokes, and zero for Reynolds. Every iterate gives a bound, whose energy is
 * E(x0) - (b + r) . (x - x0) for the residual r. So the steps end when that has stopped falling, or when the
 * two bounds are close enough.
 */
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
  KSP ksp;
  Vec right, change, residual;
  double goal, energy[MOST_STEPS + 1];
  double least[TG_SURFACE_DRIVES]; /* the energies of Stokes' flows, per cell */
  TgStatus status;                 /* of the watcher; the same on the grid's ranks */
} Solver;

static PetscErrorCode Multiply(Mat matrix, Vec x, Vec y)
{
  const TgFilmOperator *op = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(matrix, &op));
  PetscCall(TgFilmSpread(op, x));
  PetscCall(TgFilmOperatorApply(op, NULL, op->in, y, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The square of `norm` would be the energy left to gain, if the preconditioner were exact. */
static PetscErrorCode Judge(KSP ksp, PetscInt step, PetscReal norm, KSPConvergedReason *reason, void *context)
{
  Solver *const solver = context;
  double products[2] = {0}, *const energy = solver->energy;
  Vec residual = NULL;
  PetscFunctionBeginUser;
  PetscCall(KSPBuildResidual(ksp, solver->residual, solver->residual, &residual));
  PetscCall(VecMDot(solver->change, 2, (Vec[]){solver->right, residual}, products));
  const double gain = products[0] + products[1];
  energy[step] = energy[0] - gain;
  const double small =
      STALL * (solver->op.form->modes ? 1 : REYNOLDS_SHARE) * solver->tolerance * fabs(energy[step]);
  const PetscInt earlier = step - 2 - step / 4;
  solver->status = TgAgree(solver->op.grid->comm, TgProgressPoll());
  const double latest = earlier >= 0 ? energy[earlier] - energy[step] : INFINITY;
  const bool is_done = solver->status || norm * norm <= 1e-4 * small || latest <= small ||
                       (energy[step] <= solver->goal && latest <= SETTLED * gain);
  *reason = is_done ? KSP_CONVERGED_RTOL : KSP_CONVERGED_ITERATING;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On a period, a constant in field 0 has no energy, and round-off would choose it. */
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
  PetscInt steps = 0;
  PetscFunctionBeginUser;
  PetscCheck(x, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  for (int row = 0; form->modes && row < grid->rows + 2 * grid->halo; row++)
    memcpy(x + row * pitch * form->fields, level->solution[family - 1][drive] + row * pitch,
           pitch * sizeof *x);
  solver->goal = has_goal ? cells * (1 + CLOSE_ENOUGH * solver->tolerance) / solver->least[drive] : -INFINITY;
  PetscCall(TgFilmOperatorApply(&solver->op, &level->drive[drive], x, solver->right, solver->energy));
  PetscCall(VecScale(solver->right, -1));
  PetscCall(KSPSolve(solver->ksp, solver->right, solver->change));
  PetscCall(KSPGetIterationNumber(solver->ksp, &steps));
  level->steps[family] = PetscMax(level->steps[family], (int)steps);
  if (form->is_flow) solver->least[drive] = solver->energy[steps] / cells;
  PetscCall(TgFilmSpread(&solver->op, solver->change));
  for (size_t i = 0; i < size; i++) x[i] += solver->op.in[i];
  if (!level->has_mirror) RemoveMean(grid, form, x);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- All of them ---- */

static PetscErrorCode Release(Solver *solver)
{
  PetscFunctionBeginUser;
  PetscCall(KSPDestroy(&solver->ksp));
  PetscCall(VecDestroy(&solver->right));
  PetscCall(VecDestroy(&solver->change));
  PetscCall(VecDestroy(&solver->residual));
  PetscCall(TgFilmOperatorReset(&solver->op));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Reynolds' problem comes first, and leaves its multigrid for Stokes'. */
static PetscErrorCode Prepare(Solver *solver, const TgFilmForm *form, int along)
{
  TgFilmOperator *const op = &solver->op;
  const PetscInt size = (PetscInt)op->grid->rows * form->fields * op->grid->pitch;
  Mat matrix = NULL;
  PC pc = NULL;
  PetscFunctionBeginUser;
  PetscCall(Release(solver));
  op->form = form;
  op->along = along;
  PetscCall(TgFilmOperatorSetUp(op));
  if (!form->modes) {
    PetscCall(PCDestroy(&solver->multigrid));
    PetscCall(TgFilmCreateMultigrid(op, &solver->multigrid));
  }
  PetscCall(KSPCreate(op->grid->comm, &solver->ksp));
  PetscCall(KSPSetType(solver->ksp, KSPCG));
  PetscCall(KSPSetNormType(solver->ksp, KSP_NORM_NATURAL));
  PetscCall(KSPSetTolerances(solver->ksp, 0, 0, PETSC_DEFAULT, MOST_STEPS));
  PetscCall(KSPSetConvergenceTest(solver->ksp, Judge, solver, NULL));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(TgFilmSetPreconditioner(op, solver->multigrid, solver->level->walls->survey.mean_gap, pc));
  PetscCall(MatCreateShell(op->grid->comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, op, &matrix));
  PetscCall(TgMatShellSetMult(matrix, Multiply));
  PetscCall(KSPSetOperators(solver->ksp, matrix, matrix));
  PetscCall(MatDestroy(&matrix));
  PetscCall(DMCreateGlobalVector(op->dm, &solver->right));
  PetscCall(VecDuplicate(solver->right, &solver->change));
  PetscCall(VecDuplicate(solver->right, &solver->residual));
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
  PetscFunctionBeginUser;
  const PetscErrorCode code = SolveEach(solver);
  PetscCall(Release(solver));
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
  TgStatus status = solver.op.gap ? TG_OK : TgOutOfMemory();
  for (int row = 0; !status && row < grid->rows; row++)
    status = TgFilmSampleRow(grid, level->walls, rule, row, solver.op.gap + row * per_row, NULL);
  status = TgAgree(grid->comm, status);
  if (!status) status = TgPetscRun(grid->comm, SolveAndRelease, &solver);
  free(solver.op.gap);
  return status ? status : solver.status;
}
