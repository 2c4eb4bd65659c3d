#include "fem/stokes.h"

#include "fem/physics/inertia.h"
#include "fem/solvers/krylov.h"
#include "fem/solvers/options.h"
#include "text/status.h"

#include <math.h>
#include <petscsnes.h>

typedef struct {
  const TgStokesProblem *problem;
  const TgFlow *guess;
  TgFlow *flow;
  TgStokesReport *report;
  TgOperator op;
  TgKrylov krylov;
  Vec unknowns;
  Vec areas;     /* in the place of u, each basis function's integral over the fluid */
  double *force; /* as TgKernel takes it; NULL for none */

  /* For a given flux: the force and the flow of a unit dp between walls at rest, and its flux. */
  double *unit_force, conductance;
  Vec unit_flow;

  /* With inertia. The unknowns and a change of them each have their fields at the points. */
  SNES snes;
  Mat jacobian;
  Vec g, residual, change;
  Vec reached; /* g at the flow's re */
  TgState *fields, *changes;
  double *whole_force; /* with g */
  double re, stokes_error, tolerance, last_norm;
  double size; /* of re |u| |grad u|, in the norm of F */
} Solver;

/* ---- The data ---- */

/* The guess, with the walls' values imposed. */
static PetscErrorCode SetStartingUnknowns(Solver *solver)
{
  const TgSpace *const space = &solver->flow->space;
  double *entries = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayWrite(solver->unknowns, &entries));
  for (int32_t n = 0; n < space->owned; n++) {
    const TgNode *const node = TgSpaceNode(space, n);
    TgState z = {{0}};
    if (solver->guess)
      z = TgUnknownsOfFields(TgNodeFrame(node, space->mesh->eps), TgFlowAt(solver->guess, node->x, node->s));
    if (node->wall)
      TgImposeWall(node, space->mesh->eps, solver->problem->wall(solver->problem->context, node), &z);
    ((TgState *)entries)[n] = z;
  }
  PetscCall(VecRestoreArrayWrite(solver->unknowns, &entries));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The force of this problem, plus dp along x. */
static PetscErrorCode TabulateForce(const Solver *solver, const TgStokesProblem *problem, double dp,
                                    double **force)
{
  const TgSpace *const space = &solver->flow->space;
  const TgBatches *const batches = &solver->op.batches;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(TgBatchesForceSize(batches) + 1, force));
  for (int32_t e = 0; e < space->element_count; e++) {
    TgTriangle shape;
    TgTriangleInitializeCorners(space->mesh, space->first_element + e, &shape);
    for (int q = 0; q < batches->rule.point_count; q++) {
      const TgPlace place = batches->rule.places[q];
      double f[2] = {0};
      const double x = TgPlaceMix(place, shape.x);
      if (problem->force) problem->force(problem->context, x - floor(x), TgPlaceMix(place, shape.s), f);
      TgBatchesAddForce(batches, e, q, f[0] + dp, f[1], *force);
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindAreas(Solver *solver)
{
  const TgSpace *const space = &solver->flow->space;
  const TgRule *const rule = &solver->op.batches.rule;
  double *owned = NULL, *const ghosts = solver->op.ghost_sums;
  PetscFunctionBeginUser;
  PetscCall(VecZeroEntries(solver->areas));
  PetscCall(PetscArrayzero(ghosts, TG_FIELDS * space->ghosts));
  PetscCall(VecGetArray(solver->areas, &owned));
  for (int32_t e = 0; e < space->element_count; e++) {
    TgTriangle shape;
    double areas[TG_MOST_NODES] = {0};
    TgTriangleInitialize(space->mesh, space->first_element + e, &shape);
    for (int q = 0; q < rule->point_count; q++) {
      const double area = rule->weights[q] * shape.twice_area * TgTriangleStretch(&shape, rule->places[q]);
      for (int i = 0; i < rule->node_count; i++) areas[i] += area * rule->values[q][i];
    }
    for (int i = 0; i < rule->node_count; i++)
      TgNodeEntries((TgVector){space->owned, owned, ghosts}, space->local[e * rule->node_count + i])[TG_U] +=
          areas[i];
  }
  PetscCall(TgHaloAdd(solver->op.halo, MPI_DOUBLE, ghosts, owned));
  PetscCall(VecRestoreArray(solver->areas, &owned));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Discretize(Solver *solver)
{
  const TgStokesProblem *const problem = solver->problem;
  TgFlow *const flow = solver->flow;
  PetscFunctionBeginUser;
  PetscCall(TgOperatorCreate(&flow->space, &solver->op));
  PetscCall(TgSpaceCreateVector(&flow->space, &solver->unknowns));
  PetscCall(VecDuplicate(solver->unknowns, &solver->areas));
  PetscCall(FindAreas(solver));
  PetscCall(SetStartingUnknowns(solver));
  flow->dp = problem->drive == TG_DRIVE_DP ? problem->drive_value : solver->guess ? solver->guess->dp : 0;
  if (problem->force || flow->dp != 0 || problem->drive == TG_DRIVE_FLUX || problem->re > 0)
    PetscCall(TabulateForce(solver, problem, flow->dp, &solver->force));
  PetscFunctionReturn(PETSC_SUCCESS);
}

double TgStokesBytes(double unknowns, int degree, int ranks)
{
  const double shared = TgSolverAssembles() ? 9000 : degree > 4 ? 2000 : 430, on_every_rank = 90;
  return unknowns * (shared + on_every_rank * ranks);
}

static PetscErrorCode Precondition(Solver *solver)
{
  const TgStokesProblem *const problem = solver->problem;
  if (problem->drive == TG_DRIVE_DP && problem->re == 0)
    solver->krylov.functional_share = problem->functional_share;
  return TgKrylovCreate(&solver->op, &solver->krylov);
}

/* ---- A given flux ---- */

static PetscErrorCode FindUnitFlow(Solver *solver, double reduction, double *error)
{
  PetscFunctionBeginUser;
  PetscCall(TabulateForce(solver, &(TgStokesProblem){.force = NULL}, 1, &solver->unit_force));
  PetscCall(VecDuplicate(solver->unknowns, &solver->unit_flow));
  PetscCall(VecZeroEntries(solver->unit_flow));
  PetscCall(TgKrylovReduce(&solver->krylov, solver->unit_force, reduction, solver->unit_flow, error));
  PetscCall(VecDot(solver->areas, solver->unit_flow, &solver->conductance));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds to z the multiple dp of the unit flow that gives it this flux. The unknowns' own force follows. */
static PetscErrorCode MatchFlux(Solver *solver, double flux, Vec z, double *dp)
{
  PetscFunctionBeginUser;
  if (!(solver->conductance > 0))
    SETERRQ(solver->flow->space.comm, PETSC_ERR_USER, "the mesh is too coarse to carry a given flux");
  PetscCall(VecDot(solver->areas, z, dp));
  *dp = (flux - *dp) / solver->conductance;
  PetscCall(VecAXPY(z, *dp, solver->unit_flow));
  if (z != solver->unknowns) PetscFunctionReturn(PETSC_SUCCESS);
  solver->flow->dp += *dp;
  for (size_t i = 0; i < TgBatchesForceSize(&solver->op.batches); i++)
    solver->force[i] += *dp * solver->unit_force[i];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- Stokes flow ---- */

/* After a good guess of dp, little flux is lacking, and a rough unit flow will do. But through a narrow
 * throat its flux is far below its speeds, and must still stand above its error. */
static PetscErrorCode SolveWithoutInertia(Solver *solver)
{
  static const double ROUGH_REDUCTION = 1e-3, LARGEST_SHARE = 0.1;
  enum { PASSES = 2 };
  const TgStokesProblem *const problem = solver->problem;
  double flux = 0, error = 0, dp = 0;
  PetscFunctionBeginUser;
  PetscCall(TgKrylovConverge(&solver->krylov, solver->force, problem->tolerance, solver->unknowns,
                             &solver->report->solver_error));
  PetscCall(VecDot(solver->areas, solver->unknowns, &flux));
  if (problem->drive == TG_DRIVE_DP || flux == problem->drive_value) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FindUnitFlow(solver, ROUGH_REDUCTION, &error));
  const double share = fmin(LARGEST_SHARE, problem->tolerance / fabs(problem->drive_value - flux));
  for (int pass = 0; pass < PASSES && error > share * fabs(solver->conductance); pass++) {
    const double tolerance = share * fabs(solver->conductance);
    PetscCall(TgKrylovConverge(&solver->krylov, solver->unit_force, tolerance, solver->unit_flow, &error));
    PetscCall(VecDot(solver->areas, solver->unit_flow, &solver->conductance));
  }
  PetscCall(MatchFlux(solver, problem->drive_value, solver->unknowns, &dp));
  solver->report->solver_error += fabs(dp) * error;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- Inertia, by Newton's method on its force ----
 *
 * Let S(g) be the Stokes flow with the further force g, and N(z) = -(u . grad) u. The steady flow has
 *
 *   F(g) = g - re N(S(g)) = 0.
 *
 * The unknown is g at the quadrature points, as TgKernel takes a force. So the norm of F is that of the
 * least-squares functional, also on a graded mesh; and every Stokes solve has the one preconditioner. F' is
 * the identity plus a compact part, so GMRES needs a number of steps that grows with re, and not with the
 * mesh.
 */

/* A Newton step must cut the residual to this share, or the step in re was too long. That also keeps the flow
 * on the branch that starts from Stokes'. */
static const double CONTRACTION = 0.7;
/* As shares of re |u| |grad u|: the residual that is enough on the way to a higher re; the one below which a
 * stall is round-off; and round-off itself. */
static const double WAYSIDE = 2e-3, STALLED = 1e-8, ROUND_OFF = 1e-14;
/* What GMRES gains in one Newton step, and the Stokes solves inside it. */
static const double LEAST_GAIN = 0.05, MOST_GAIN = 1e-4, INNER_GAIN = 1e-4;
/* The search gives up when a step in re is below this share of what has been reached. */
static const double SHORTEST_STEP = 0.05;
enum { MOST_ATTEMPTS = 100, MOST_NEWTON_STEPS = 20, MOST_GMRES_STEPS = 400 };

/* force += factor (a . grad) b. */
static void AddConvection(const Solver *solver, double factor, const TgState *a, const TgState *b,
                          double *force)
{
  const TgOperator *const op = &solver->op;
  for (int32_t e = 0; e < op->space->element_count; e++)
    for (int q = 0; q < op->batches.rule.point_count; q++) {
      const TgAcceleration convection = TgConvection(a++, b++);
      TgBatchesAddForce(&op->batches, e, q, factor * convection.X, factor * convection.y, force);
    }
}

static double InertiaSize(const Solver *solver)
{
  const TgOperator *const op = &solver->op;
  const TgState *state = solver->fields;
  double square = 0;
  for (int32_t e = 0; e < op->space->element_count; e++)
    for (int q = 0; q < op->batches.rule.point_count; q++, state++) {
      const double *const at = state->at, w = TgBatchesMetric(&op->batches, e, q).at[TG_ROOT_AREA];
      square += w * w * (at[TG_U] * at[TG_U] + at[TG_V] * at[TG_V]) *
                (at[TG_OMEGA] * at[TG_OMEGA] + at[TG_TAU] * at[TG_TAU] + at[TG_GAMMA] * at[TG_GAMMA]) / 2;
    }
  MPI_Allreduce(MPI_IN_PLACE, &square, 1, MPI_DOUBLE, MPI_SUM, op->space->comm);
  return solver->re * sqrt(square);
}

/* Leaves S(g) in the unknowns, starting from those before. */
static PetscErrorCode Residual(SNES snes, Vec g, Vec residual, void *context)
{
  (void)snes;
  Solver *const solver = context;
  const TgStokesProblem *const problem = solver->problem;
  const size_t size = TgBatchesForceSize(&solver->op.batches);
  double *entries = NULL, functional = 0, dp = 0;
  PetscFunctionBeginUser;
  PetscCall(VecCopy(g, residual));
  PetscCall(VecGetArray(residual, &entries));
  for (size_t i = 0; i < size; i++) solver->whole_force[i] = solver->force[i] + entries[i];
  PetscCall(TgKrylovConverge(&solver->krylov, solver->whole_force, problem->tolerance, solver->unknowns,
                             &solver->stokes_error));
  if (solver->unit_flow) PetscCall(MatchFlux(solver, problem->drive_value, solver->unknowns, &dp));
  for (size_t i = 0; i < size && solver->unit_flow; i++) solver->whole_force[i] += dp * solver->unit_force[i];
  PetscCall(TgOperatorFields(&solver->op, solver->unknowns, solver->fields));
  AddConvection(solver, solver->re, solver->fields, solver->fields, entries);
  PetscCall(VecRestoreArray(residual, &entries));
  solver->size = InertiaSize(solver);
  if (problem->functional_share > 0)
    PetscCall(TgKrylovFunctional(&solver->krylov, solver->whole_force, solver->unknowns, &functional));
  solver->tolerance = fmax(problem->tolerance, problem->functional_share * functional);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* F' d = d + re ((u . grad) w + (w . grad) u), where w is the Stokes flow of the force d, between walls at
 * rest. */
static PetscErrorCode MultiplyJacobian(Mat jacobian, Vec direction, Vec product)
{
  Solver *solver = NULL;
  double *entries = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(jacobian, &solver));
  PetscCall(VecCopy(direction, product));
  PetscCall(VecGetArray(product, &entries));
  PetscCall(TgKrylovRespond(&solver->krylov, entries, INNER_GAIN, solver->change));
  if (solver->unit_flow) PetscCall(MatchFlux(solver, 0, solver->change, &(double){0}));
  PetscCall(TgOperatorFields(&solver->op, solver->change, solver->changes));
  AddConvection(solver, solver->re, solver->fields, solver->changes, entries);
  AddConvection(solver, solver->re, solver->changes, solver->fields, entries);
  PetscCall(VecRestoreArray(product, &entries));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The residual has left all that the product needs. */
static PetscErrorCode KeepJacobian(SNES snes, Vec g, Mat jacobian, Mat preconditioner, void *context)
{
  (void)snes, (void)g, (void)jacobian, (void)preconditioner, (void)context;
  return PETSC_SUCCESS;
}

/* The error in g is the residual times about what the last step made of the residual before. So there is
 * always one step. This also sets how far GMRES goes in the next: no further than the aim, nor than the
 * square of the residual. */
static PetscErrorCode Judge(SNES snes, PetscInt step, PetscReal g_norm, PetscReal step_norm, PetscReal norm,
                            SNESConvergedReason *reason, void *context)
{
  (void)g_norm;
  Solver *const solver = context;
  KSP gmres = NULL;
  const double to_length = sqrt(solver->op.space->mesh->eps), size = solver->size;
  const double error = step ? norm * fmax(1, step_norm / solver->last_norm) : norm;
  const double aim = solver->re < solver->problem->re ? WAYSIDE * size : solver->tolerance / to_length;
  const bool stalls = step && !(norm < CONTRACTION * solver->last_norm);
  const double noise = fmax(STALLED * size, solver->re * solver->stokes_error / to_length);
  PetscFunctionBeginUser;
  if (norm <= ROUND_OFF * size || (step && error <= aim) || (stalls && norm <= noise))
    *reason = SNES_CONVERGED_FNORM_ABS;
  else *reason = stalls ? SNES_DIVERGED_DTOL : SNES_CONVERGED_ITERATING;
  solver->report->solver_error = error * to_length + solver->stokes_error;
  solver->last_norm = norm;
  const double gain = fmax(0.3 * aim / error, norm / size);
  PetscCall(SNESGetKSP(snes, &gmres));
  PetscCall(
      KSPSetTolerances(gmres, fmin(LEAST_GAIN, fmax(MOST_GAIN, gain)), 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From the flow that was last reached, so that the first Newton step is about along the branch. */
static PetscErrorCode Attempt(Solver *solver, double re, bool *converged)
{
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  PetscFunctionBeginUser;
  solver->re = re;
  PetscCall(VecCopy(solver->reached, solver->g));
  PetscCall(SNESSolve(solver->snes, NULL, solver->g));
  PetscCall(SNESGetConvergedReason(solver->snes, &reason));
  *converged = reason > 0;
  if (*converged) solver->flow->re = re;
  if (*converged) PetscCall(VecCopy(solver->g, solver->reached));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A guess from which Newton's method does not converge is given up for Stokes flow. */
static PetscErrorCode StartFromGuess(Solver *solver)
{
  const double re = fmin(solver->guess->re, solver->problem->re);
  bool converged = false;
  double *g = NULL;
  PetscFunctionBeginUser;
  PetscCall(TgOperatorFields(&solver->op, solver->unknowns, solver->fields));
  PetscCall(VecGetArray(solver->reached, &g));
  AddConvection(solver, -re, solver->fields, solver->fields, g);
  PetscCall(VecRestoreArray(solver->reached, &g));
  PetscCall(Attempt(solver, re, &converged));
  if (!converged) PetscCall(VecZeroEntries(solver->reached));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StepUp(Solver *solver)
{
  const double goal = solver->problem->re, *const reached = &solver->flow->re;
  double step = goal, growth = 1;
  PetscFunctionBeginUser;
  for (int i = 0; i < MOST_ATTEMPTS && *reached < goal && step >= SHORTEST_STEP * *reached; i++) {
    const double re = fmin(goal, *reached + step);
    bool converged = false;
    step = re - *reached;
    PetscCall(Attempt(solver, re, &converged));
    step *= converged ? growth : 1.0 / 3;
    growth = converged ? 2 : 1;
  }
  if (*reached < goal) PetscCall(Residual(solver->snes, solver->reached, solver->residual, solver));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSnes(Solver *solver)
{
  MPI_Comm comm = solver->op.space->comm;
  const PetscInt rows = (PetscInt)TgBatchesForceSize(&solver->op.batches);
  SNESLineSearch search = NULL;
  KSP gmres = NULL;
  PC pc = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatCreateShell(comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, solver, &solver->jacobian));
  PetscCall(TgMatShellSetMult(solver->jacobian, MultiplyJacobian));
  PetscCall(MatCreateVecs(solver->jacobian, &solver->g, &solver->residual));
  PetscCall(VecDuplicate(solver->g, &solver->reached));
  PetscCall(VecZeroEntries(solver->reached));
  PetscCall(SNESCreate(comm, &solver->snes));
  PetscCall(SNESSetOptionsPrefix(solver->snes, TgSolverPrefix()));
  PetscCall(SNESAppendOptionsPrefix(solver->snes, "inertia_"));
  PetscCall(SNESSetType(solver->snes, SNESNEWTONLS));
  PetscCall(SNESSetFunction(solver->snes, solver->residual, Residual, solver));
  PetscCall(SNESSetJacobian(solver->snes, solver->jacobian, solver->jacobian, KeepJacobian, NULL));
  PetscCall(SNESSetConvergenceTest(solver->snes, Judge, solver, NULL));
  PetscCall(SNESSetTolerances(solver->snes, 0, 0, 0, MOST_NEWTON_STEPS, PETSC_DEFAULT));
  PetscCall(SNESSetMaxLinearSolveFailures(solver->snes, MOST_NEWTON_STEPS + 1)); /* Judge decides */
  PetscCall(SNESGetLineSearch(solver->snes, &search));
  PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
  PetscCall(SNESGetKSP(solver->snes, &gmres));
  PetscCall(KSPGMRESSetRestart(gmres, MOST_GMRES_STEPS));
  PetscCall(KSPSetTolerances(gmres, LEAST_GAIN, 0, PETSC_DEFAULT, MOST_GMRES_STEPS));
  PetscCall(KSPGetPC(gmres, &pc));
  PetscCall(PCSetType(pc, PCNONE));
  PetscCall(SNESSetFromOptions(solver->snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes steps in re, from the guess or from Stokes flow. Where they stall, the flow's re is short of the
 * problem's, and the unknowns are roughly those there. */
static PetscErrorCode SolveWithInertia(Solver *solver)
{
  const size_t points = (size_t)solver->op.space->element_count * (size_t)solver->op.batches.rule.point_count;
  PetscFunctionBeginUser;
  if (solver->problem->drive == TG_DRIVE_FLUX) PetscCall(FindUnitFlow(solver, 0, &(double){0}));
  PetscCall(PetscMalloc3(TgBatchesForceSize(&solver->op.batches) + 1, &solver->whole_force, points + 1,
                         &solver->fields, points + 1, &solver->changes));
  PetscCall(VecDuplicate(solver->unknowns, &solver->change));
  PetscCall(CreateSnes(solver));
  if (solver->guess && solver->guess->re > 0) PetscCall(StartFromGuess(solver));
  PetscCall(StepUp(solver));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- The stages ---- */

static PetscErrorCode Iterate(Solver *solver)
{
  return solver->problem->re > 0 ? SolveWithInertia(solver) : SolveWithoutInertia(solver);
}

/* The pressure gets a mean of zero. */
static PetscErrorCode StoreFields(Solver *solver)
{
  TgFlow *const flow = solver->flow;
  const TgSpace *const space = &flow->space;
  const double *unknowns = NULL, *areas = NULL;
  long double sums[2] = {0}; /* of the pressure over the area, and that area */
  PetscFunctionBeginUser;
  PetscCall(TgKrylovFunctional(&solver->krylov, solver->snes ? solver->whole_force : solver->force,
                               solver->unknowns, &solver->report->functional));
  PetscCall(PetscArraycpy(flow->shares + space->first_element, solver->op.shares, space->element_count));
  PetscCall(VecGetArrayRead(solver->unknowns, &unknowns));
  PetscCall(VecGetArrayRead(solver->areas, &areas));
  for (int32_t n = 0; n < space->owned; n++) {
    const TgState z = ((const TgState *)unknowns)[n];
    flow->states[space->first + n] =
        TgFieldsOfUnknowns(TgNodeFrame(TgSpaceNode(space, n), space->mesh->eps), z);
    sums[0] += areas[TG_FIELDS * n + TG_U] * z.at[TG_P];
    sums[1] += areas[TG_FIELDS * n + TG_U];
  }
  PetscCall(VecRestoreArrayRead(solver->areas, &areas));
  PetscCall(VecRestoreArrayRead(solver->unknowns, &unknowns));
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_LONG_DOUBLE, MPI_SUM, space->comm);
  const double mean = (double)(sums[0] / sums[1]);
  for (int32_t n = 0; n < space->owned; n++) flow->states[space->first + n].at[TG_P] -= mean;
  TgFlowShare(flow);
  solver->report->iterations = solver->krylov.first_iterations;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Release(void *context)
{
  Solver *const solver = context;
  Vec *const vectors[] = {&solver->unknowns, &solver->areas,  &solver->unit_flow, &solver->g,
                          &solver->residual, &solver->change, &solver->reached};
  PetscFunctionBeginUser;
  PetscCall(SNESDestroy(&solver->snes));
  PetscCall(MatDestroy(&solver->jacobian));
  PetscCall(TgKrylovDestroy(&solver->krylov));
  PetscCall(TgOperatorDestroy(&solver->op));
  for (size_t i = 0; i < sizeof vectors / sizeof vectors[0]; i++) PetscCall(VecDestroy(vectors[i]));
  PetscCall(PetscFree(solver->force));
  PetscCall(PetscFree(solver->unit_force));
  PetscCall(PetscFree3(solver->whole_force, solver->fields, solver->changes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RunStages(void *context)
{
  static const struct {
    const char *name;
    PetscErrorCode (*run)(Solver *);
  } STAGES[] = {{"Discretize", Discretize},
                {"Precondition", Precondition},
                {"Iterate", Iterate},
                {"Store fields", StoreFields}};
  PetscErrorCode code = PETSC_SUCCESS;
  PetscFunctionBeginUser;
  for (size_t i = 0; i < sizeof STAGES / sizeof STAGES[0] && !code; i++) {
    PetscCall(TgStagePush(STAGES[i].name));
    code = STAGES[i].run(context);
    PetscCall(PetscLogStagePop());
  }
  PetscFunctionReturn(code);
}

TgStatus TgStokesSolve(MPI_Comm comm, const TgMesh *mesh, const TgStokesProblem *problem, const TgFlow *guess,
                       TgFlow **flow, TgStokesReport *report)
{
  TgStatus status = TgFlowCreate(comm, mesh, flow);
  if (!status) {
    *report = (TgStokesReport){.unknowns = (int64_t)TG_FIELDS * (*flow)->space.total};
    Solver solver = {.problem = problem, .guess = guess, .flow = *flow, .report = report};
    status = TgPetscRun(comm, RunStages, &solver);
    const TgStatus released = TgPetscRun(comm, Release, &solver);
    if (!status) status = released;
  }
  if (!status)
    return (*flow)->re >= problem->re
               ? TG_OK
               : TgFail(TG_INACCURATE, "no steady flow was found beyond re = %.3g", (*flow)->re);
  TgFlowDestroy(*flow);
  *flow = NULL;
  return status;
}
