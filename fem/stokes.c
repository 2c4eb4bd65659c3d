#include "fem/stokes.h"

#include "base/status.h"
#include "fem/solvers/newton.h"
#include "fem/solvers/options.h"

#include <math.h>

/* Enough to tell about how much of the flow of a unit dp will be needed. */
static const double ROUGH_REDUCTION = 1e-3;

typedef struct {
  const TgStokesProblem *problem;
  TgFlow *flow;
  TgStokesReport *report;
  TgOperator op;
  TgKrylov krylov;
  Vec unknowns, unit_flow;
  double *force, *unit_force;
} Solver;

/* ---- The data ---- */

/* The flow's present fields, with the walls' values imposed. */
static PetscErrorCode SetStartingUnknowns(Solver *solver)
{
  const TgSpace *const space = &solver->flow->space;
  double *entries = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayWrite(solver->unknowns, &entries));
  for (int32_t n = 0; n < space->owned; n++) {
    const TgNode *const node = TgSpaceNode(space, n);
    TgState z = TgUnknownsOfFields(TgNodeFrame(node, space->mesh->eps), solver->flow->states[n]);
    if (node->wall)
      TgImposeWall(node, space->mesh->eps, solver->problem->wall(solver->problem->context, node), &z);
    for (int f = 0; f < TG_FIELDS; f++) entries[TG_FIELDS * n + f] = z.at[f];
  }
  PetscCall(VecRestoreArrayWrite(solver->unknowns, &entries));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The force of this problem, plus dp along x. It is NULL if there is none, and no inertia to add. */
static PetscErrorCode TabulateForce(const Solver *solver, const TgStokesProblem *problem, double dp,
                                    double **force)
{
  const TgSpace *const space = &solver->flow->space;
  const TgBatches *const batches = &solver->op.batches;
  PetscFunctionBeginUser;
  PetscCall(PetscFree(*force));
  if (!problem->force && dp == 0 && problem->re == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc1(TgBatchesForceSize(batches), force));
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

static PetscErrorCode Discretize(Solver *solver)
{
  PetscFunctionBeginUser;
  PetscCall(TgOperatorCreate(&solver->flow->space, &solver->op));
  PetscCall(TgSpaceCreateVector(&solver->flow->space, &solver->unknowns));
  PetscCall(SetStartingUnknowns(solver));
  if (solver->problem->drive == TG_DRIVE_DP) solver->flow->dp = solver->problem->drive_value;
  PetscCall(TabulateForce(solver, solver->problem, solver->flow->dp, &solver->force));
  PetscFunctionReturn(PETSC_SUCCESS);
}

double TgStokesBytes(double unknowns, int degree, int ranks)
{
  const double shared = TgSolverAssembles() ? 9000 : degree > 4 ? 2000 : 450, on_every_rank = 70;
  return unknowns * (shared + on_every_rank * ranks);
}

static PetscErrorCode Precondition(Solver *solver)
{
  const TgStokesProblem *const problem = solver->problem;
  if (problem->drive == TG_DRIVE_DP && problem->re == 0)
    solver->krylov.functional_share = problem->functional_share;
  return TgKrylovCreate(&solver->op, &solver->krylov);
}

/* ---- The result ---- */

static PetscErrorCode StoreFields(Solver *solver, Vec unknowns)
{
  const TgSpace *const space = &solver->flow->space;
  const double *owned = NULL, *const ghosts = solver->op.ghosts;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(unknowns, &owned));
  PetscCall(TgHaloFetch(solver->op.halo, MPI_DOUBLE, owned, solver->op.ghosts));
  for (int32_t n = 0; n < space->owned + space->ghosts; n++) {
    TgState z;
    for (int f = 0; f < TG_FIELDS; f++)
      z.at[f] = n < space->owned ? owned[TG_FIELDS * n + f] : ghosts[TG_FIELDS * (n - space->owned) + f];
    solver->flow->states[n] = TgFieldsOfUnknowns(TgNodeFrame(TgSpaceNode(space, n), space->mesh->eps), z);
  }
  PetscCall(VecRestoreArrayRead(unknowns, &owned));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MeasureFlux(Solver *solver, Vec unknowns, double *flux)
{
  PetscFunctionBeginUser;
  PetscCall(StoreFields(solver, unknowns));
  *flux = TgFlowFlux(solver->flow);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of a unit dp between walls at rest. */
static PetscErrorCode FindUnitFlow(Solver *solver, double reduction, double *error)
{
  PetscFunctionBeginUser;
  PetscCall(TabulateForce(solver, &(TgStokesProblem){.force = NULL}, 1, &solver->unit_force));
  PetscCall(VecDuplicate(solver->unknowns, &solver->unit_flow));
  PetscCall(VecZeroEntries(solver->unit_flow));
  PetscCall(TgKrylovReduce(&solver->krylov, solver->unit_force, reduction, solver->unit_flow, error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds the multiple of the flow of a unit dp that gives the flux. After a good guess of dp that multiple is
 * small, and a rough unit flow will do. */
static PetscErrorCode MatchFlux(Solver *solver)
{
  double flux = 0, conductance = 0, error = 0;
  PetscFunctionBeginUser;
  PetscCall(MeasureFlux(solver, solver->unknowns, &flux));
  const double lacking = solver->problem->drive_value - flux;
  if (lacking == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FindUnitFlow(solver, ROUGH_REDUCTION, &error));
  PetscCall(MeasureFlux(solver, solver->unit_flow, &conductance));
  const double tolerance = solver->problem->tolerance * fabs(conductance / lacking);
  if (error > tolerance) {
    PetscCall(TgKrylovConverge(&solver->krylov, solver->unit_force, tolerance, solver->unit_flow, &error));
    PetscCall(MeasureFlux(solver, solver->unit_flow, &conductance));
  }
  if (!(conductance > 0))
    SETERRQ(solver->flow->space.comm, PETSC_ERR_USER, "the mesh is too coarse to carry a given flux");
  PetscCall(VecAXPY(solver->unknowns, lacking / conductance, solver->unit_flow));
  solver->flow->dp += lacking / conductance;
  PetscCall(TabulateForce(solver, solver->problem, solver->flow->dp, &solver->force));
  solver->report->solver_error += fabs(lacking / conductance) * error;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode IterateWithInertia(Solver *solver)
{
  const TgStokesProblem *const problem = solver->problem;
  TgInertiaReport found;
  PetscFunctionBeginUser;
  if (problem->drive == TG_DRIVE_FLUX) PetscCall(FindUnitFlow(solver, 0, &(double){0}));
  const TgInertiaProblem inertia = {
      problem->re,          solver->flow->re,   problem->tolerance, problem->functional_share,
      problem->drive_value, solver->unit_force, solver->unit_flow};
  PetscCall(TgNewtonSolve(&solver->krylov, &inertia, solver->force, solver->unknowns, &found));
  solver->flow->dp += found.added_dp;
  solver->report->re = found.re;
  solver->report->solver_error = found.error;
  solver->report->newton_steps = found.newton_steps;
  solver->report->gmres_steps = found.gmres_steps;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Iterate(Solver *solver)
{
  if (solver->problem->re > 0) return IterateWithInertia(solver);
  PetscFunctionBeginUser;
  PetscCall(TgKrylovConverge(&solver->krylov, solver->force, solver->problem->tolerance, solver->unknowns,
                             &solver->report->solver_error));
  if (solver->problem->drive == TG_DRIVE_FLUX) PetscCall(MatchFlux(solver));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Finish(Solver *solver)
{
  PetscFunctionBeginUser;
  PetscCall(StoreFields(solver, solver->unknowns));
  PetscCall(
      TgKrylovFunctional(&solver->krylov, solver->force, solver->unknowns, &solver->report->functional));
  PetscCall(PetscArraycpy(solver->flow->shares, solver->op.shares, solver->flow->space.element_count));
  TgFlowCentrePressure(solver->flow);
  solver->report->iterations = solver->krylov.first_iterations;
  solver->report->dp = solver->flow->dp;
  solver->flow->re = solver->report->re;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Release(void *context)
{
  Solver *const solver = context;
  PetscFunctionBeginUser;
  PetscCall(TgKrylovDestroy(&solver->krylov));
  PetscCall(TgOperatorDestroy(&solver->op));
  PetscCall(VecDestroy(&solver->unknowns));
  PetscCall(VecDestroy(&solver->unit_flow));
  PetscCall(PetscFree(solver->force));
  PetscCall(PetscFree(solver->unit_force));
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
                {"Store fields", Finish}};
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
  TgStatus status = TgFlowCreate(comm, mesh, guess, flow);
  if (status) return status;
  *report = (TgStokesReport){.unknowns = (int64_t)TG_FIELDS * (*flow)->space.total};
  Solver solver = {.problem = problem, .flow = *flow, .report = report};
  status = TgPetscRun(comm, RunStages, &solver);
  const TgStatus released = TgPetscRun(comm, Release, &solver);
  if (!status) status = released;
  if (status) {
    TgFlowDestroy(*flow);
    *flow = NULL;
  }
  if (status || report->re >= problem->re) return status;
  return TgFail(TG_INACCURATE, "no steady flow was found beyond re = %.3g", report->re);
}
