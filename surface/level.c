/* Each energy is E(x) = E(x0) - 2 b . (x - x0) + (x - x0) . A (x - x0), and conjugate gradients solve
 *
 *     A (x - x0) = b.
 *
 * x0 is Reynolds' solution for Stokes, and zero for Reynolds. Every iterate gives a bound, whose energy is
 * E(x0) - (b + r) . (x - x0) for the residual r. So the steps end when that has stopped falling, or when the
 * two bounds are close enough.
 */
#include "surface/level.h"

#include "base/progress.h"

enum { MOST_STEPS = 1000 };
/* Shares of the tolerance: what the latest steps must still gain, and a gap at which the stress may stop. */
static const double STALL = 0.03, CLOSE_ENOUGH = 0.4;
/* Even then the latest steps must have made only this share of the gain, so that the pressure shows the
 * change from Reynolds'. */
static const double SETTLED = 0.1;
/* Reynolds' steps are cheap, and the term in eps^2 takes one more derivative of their result. */
static const double REYNOLDS_SHARE = 0.1;

typedef struct {
  TgFilmLevel *level;
  TgFilmQuadrature quadrature;
  DM dm[TG_SURFACE_MODELS];
  TgFilmSpace space[TG_SURFACE_MODELS];
  TgFilmLongWaves long_waves;
  TgFilmOperator op;
  TgFilmPreconditioner preconditioner;
  Mat matrix;
  KSP ksp;
  Vec start, right, change, residual;
  double tolerance, goal, energy[MOST_STEPS + 1];
  double least[TG_SURFACE_MODELS][TG_FILM_DRIVES]; /* the flows' energies, per cell */
} Solver;

void TgFilmLevelInit(MPI_Comm comm, const TgFilmWalls *walls, const int cells[2], int modes,
                     TgFilmLevel *level)
{
  const TgSurfaceSlider slider = walls->problem.slider;
  *level = (TgFilmLevel){.walls = walls};
  TgFilmGridInit(comm, walls, cells, &level->grid);
  for (int k = 0; k < 2; k++) {
    level->is_driven[k] = k < walls->survey.directions;
    memcpy(level->drive[k].mean, walls->survey.direction[k], sizeof level->drive[k].mean);
    level->is_driven[TG_FIRST_SLIDE + k] = slider != TG_SURFACE_AT_REST && !walls->has_floor;
    level->drive[TG_FIRST_SLIDE + k].V[k] = 1;
  }
  for (int model = 0; model < TG_SURFACE_MODELS; model++) {
    TgFilmFlowForm(model == TG_SURFACE_STOKES ? modes : 0, slider, &level->form[TG_FILM_FLOW][model]);
    TgFilmStressForm(model == TG_SURFACE_STOKES ? modes : 0, slider, &level->form[TG_FILM_STRESS][model]);
  }
}

PetscErrorCode TgFilmLevelDestroy(TgFilmLevel *level)
{
  PetscFunctionBeginUser;
  for (int bound = 0; bound < TG_FILM_BOUNDS; bound++)
    for (int model = 0; model < TG_SURFACE_MODELS; model++)
      for (int k = 0; k < TG_FILM_DRIVES; k++) PetscCall(VecDestroy(&level->solution[bound][model][k]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- One minimisation ---- */

static PetscErrorCode Multiply(Mat matrix, Vec x, Vec y)
{
  Solver *solver = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(matrix, &solver));
  PetscCall(TgFilmOperatorApply(&solver->op, NULL, x, y, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Precondition(PC pc, Vec x, Vec y)
{
  Solver *solver = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &solver));
  PetscCall(TgFilmPrecondition(&solver->preconditioner, x, y));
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
  const double small = STALL * solver->tolerance * fabs(energy[step]);
  const PetscInt earlier = step - 2 - step / 4;
  solver->level->status = TgAgree(solver->level->grid.comm, TgProgressPoll());
  const double latest = earlier >= 0 ? energy[earlier] - energy[step] : INFINITY;
  const bool is_done = solver->level->status || norm * norm <= 1e-4 * small || latest <= small ||
                       (energy[step] <= solver->goal && latest <= SETTLED * gain);
  *reason = is_done ? KSP_CONVERGED_RTOL : KSP_CONVERGED_ITERATING;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StartFromReynolds(const Solver *solver, Vec reynolds)
{
  const TgFilmGrid *const grid = &solver->level->grid;
  const double *from = NULL;
  double *to = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(reynolds, &from));
  PetscCall(VecGetArray(solver->start, &to));
  for (size_t row = 0; row < (size_t)grid->rows; row++)
    memcpy(to + row * solver->op.space->form->fields * grid->pitch + TG_HALO,
           from + (row + grid->halo) * grid->pitch + TG_HALO, grid->axis[0].cells * sizeof *to);
  PetscCall(VecRestoreArray(solver->start, &to));
  PetscCall(VecRestoreArrayRead(reynolds, &from));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Minimise(Solver *solver, TgFilmBound bound, TgSurfaceModel model, int drive,
                               double tolerance)
{
  TgFilmLevel *const level = solver->level;
  const double cells = (double)level->grid.axis[0].cells * level->grid.axis[1].cells;
  const bool has_goal = bound == TG_FILM_STRESS && model == TG_SURFACE_STOKES && drive < TG_FIRST_SLIDE;
  PetscInt steps = 0;
  PetscFunctionBeginUser;
  solver->tolerance = model == TG_SURFACE_STOKES ? tolerance : REYNOLDS_SHARE * tolerance;
  solver->goal = has_goal ? cells * (1 + CLOSE_ENOUGH * tolerance) / solver->least[model][drive] : -INFINITY;
  PetscCall(VecZeroEntries(solver->start));
  if (model == TG_SURFACE_STOKES)
    PetscCall(StartFromReynolds(solver, level->solution[bound][TG_SURFACE_REYNOLDS][drive]));
  PetscCall(
      TgFilmOperatorApply(&solver->op, &level->drive[drive], solver->start, solver->right, solver->energy));
  PetscCall(VecScale(solver->right, -1));
  PetscCall(KSPSolve(solver->ksp, solver->right, solver->change));
  PetscCall(KSPGetIterationNumber(solver->ksp, &steps));
  level->steps[bound][model] = PetscMax(level->steps[bound][model], (int)steps);
  if (bound == TG_FILM_FLOW) solver->least[model][drive] = solver->energy[steps] / cells;
  PetscCall(VecAXPY(solver->start, 1, solver->change));
  PetscCall(DMCreateLocalVector(solver->dm[model], &level->solution[bound][model][drive]));
  PetscCall(TgFilmSpread(&solver->space[model], solver->start, level->solution[bound][model][drive]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- All of them ---- */

static PetscErrorCode BeginModel(Solver *solver, const TgFilmSpace *space)
{
  const TgFilmGrid *const grid = space->grid;
  const PetscInt size = (PetscInt)grid->rows * space->form->fields * grid->pitch;
  PC pc = NULL;
  PetscFunctionBeginUser;
  PetscCall(TgFilmOperatorCreate(space, &solver->quadrature, &solver->op));
  PetscCall(TgFilmPreconditionerCreate(space, &solver->long_waves, solver->level->walls->survey.mean_gap,
                                       &solver->preconditioner));
  PetscCall(DMCreateGlobalVector(space->dm, &solver->start));
  PetscCall(VecDuplicate(solver->start, &solver->right));
  PetscCall(VecDuplicate(solver->start, &solver->change));
  PetscCall(VecDuplicate(solver->start, &solver->residual));
  PetscCall(
      MatCreateShell(grid->comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, solver, &solver->matrix));
  PetscCall(TgMatShellSetMult(solver->matrix, Multiply));
  PetscCall(KSPCreate(grid->comm, &solver->ksp));
  PetscCall(KSPSetOperators(solver->ksp, solver->matrix, solver->matrix));
  PetscCall(KSPSetType(solver->ksp, KSPCG));
  PetscCall(KSPSetNormType(solver->ksp, KSP_NORM_NATURAL));
  PetscCall(KSPSetTolerances(solver->ksp, 0, 0, PETSC_DEFAULT, MOST_STEPS));
  PetscCall(KSPSetConvergenceTest(solver->ksp, Judge, solver, NULL));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, solver));
  PetscCall(PCShellSetApply(pc, Precondition));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode EndModel(Solver *solver)
{
  PetscFunctionBeginUser;
  PetscCall(KSPDestroy(&solver->ksp));
  PetscCall(MatDestroy(&solver->matrix));
  PetscCall(VecDestroy(&solver->start));
  PetscCall(VecDestroy(&solver->right));
  PetscCall(VecDestroy(&solver->change));
  PetscCall(VecDestroy(&solver->residual));
  PetscCall(TgFilmPreconditionerDestroy(&solver->preconditioner));
  PetscCall(TgFilmOperatorDestroy(&solver->op));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The drives that share one symmetry share their matrices. */
static PetscErrorCode SolveAlong(Solver *solver, TgFilmBound bound, int models, int along, double tolerance)
{
  TgFilmLevel *const level = solver->level;
  int drives[TG_FILM_DRIVES], count = 0;
  PetscFunctionBeginUser;
  for (int k = 0; k < TG_FILM_DRIVES; k++)
    if (level->is_driven[k] && TgFilmAlong(level, k) == along) drives[count++] = k;
  if (count == 0 || level->status) PetscFunctionReturn(PETSC_SUCCESS);
  for (int model = 0; model < models; model++)
    solver->space[model] = (TgFilmSpace){&level->grid, &level->form[bound][model], along, solver->dm[model]};
  PetscCall(TgFilmLongWavesCreate(&solver->space[TG_SURFACE_REYNOLDS], &solver->quadrature, bound,
                                  &solver->long_waves));
  for (int model = 0; !level->status && model < models; model++) {
    PetscCall(BeginModel(solver, &solver->space[model]));
    for (int k = 0; !level->status && k < count; k++)
      PetscCall(Minimise(solver, bound, model, drives[k], tolerance));
    PetscCall(EndModel(solver));
  }
  PetscCall(TgFilmLongWavesDestroy(&solver->long_waves));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveAll(Solver *solver, double tolerance)
{
  TgFilmLevel *const level = solver->level;
  const TgFilmGrid *const grid = &level->grid;
  TgFilmRule *const rule = solver->quadrature.rule;
  const bool has_stokes = level->form[TG_FILM_FLOW][TG_SURFACE_STOKES].modes > 0;
  const int models = has_stokes ? TG_SURFACE_MODELS : 1;
  PetscFunctionBeginUser;
  for (int a = 0; a < 2; a++) TgFilmRuleInit(&grid->axis[a], TG_SOLVE_POINTS, 0, 1, &rule[a]);
  const size_t per_row = (size_t)rule[0].count * rule[1].count * grid->blocks;
  PetscCall(PetscMalloc1(per_row * grid->rows, &solver->quadrature.gap));
  for (int row = 0; !level->status && row < grid->rows; row++)
    level->status =
        TgFilmSampleRow(grid, level->walls, rule, row, solver->quadrature.gap + row * per_row, NULL);
  level->status = TgAgree(grid->comm, level->status);
  PetscCall(TgFilmGridCreateDM(grid, 1, &solver->dm[TG_SURFACE_REYNOLDS]));
  for (TgFilmBound bound = has_stokes ? TG_FILM_FLOW : TG_FILM_STRESS; bound < TG_FILM_BOUNDS; bound++) {
    DM *const dm = &solver->dm[TG_SURFACE_STOKES];
    if (has_stokes) PetscCall(TgFilmGridCreateDM(grid, level->form[bound][TG_SURFACE_STOKES].fields, dm));
    for (int along = 0; along < 2; along++) PetscCall(SolveAlong(solver, bound, models, along, tolerance));
    PetscCall(DMDestroy(dm));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmLevelSolve(TgFilmLevel *level, double tolerance)
{
  Solver solver = {.level = level};
  PetscFunctionBeginUser;
  const PetscErrorCode code = SolveAll(&solver, tolerance);
  PetscCall(EndModel(&solver));
  PetscCall(TgFilmLongWavesDestroy(&solver.long_waves));
  for (int model = 0; model < TG_SURFACE_MODELS; model++) PetscCall(DMDestroy(&solver.dm[model]));
  PetscCall(PetscFree(solver.quadrature.gap));
  PetscFunctionReturn(code);
}
