#include "fem/solvers/newton.h"

#include "fem/physics/inertia.h"
#include "fem/solvers/options.h"

#include <math.h>
#include <petscsnes.h>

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

typedef struct {
  TgKrylov *krylov;
  const TgInertiaProblem *problem;
  TgInertiaReport *report;
  size_t points, force_size; /* of this rank */
  double *force, *given_force;
  double *areas; /* [point], for a given flux */
  double conductance;

  /* The flow S(g), and a change of it. Each has its fields at the points. */
  Vec z, change;
  TgState *fields, *changes, *unit_fields;
  double re, stokes_error, tolerance;
  double size; /* of re |u| |grad u|, in the norm of F */

  SNES snes;
  Mat jacobian;
  Vec g, residual;
  Vec reached; /* g at the report's re */
  double last_norm;
} Newton;

/* ---- The map ---- */

static double Sum(const Newton *newton, double part)
{
  MPI_Allreduce(MPI_IN_PLACE, &part, 1, MPI_DOUBLE, MPI_SUM, newton->krylov->op->space->comm);
  return part;
}

static double Flux(const Newton *newton, const TgState *fields)
{
  double flux = 0;
  for (size_t i = 0; i < newton->points; i++) flux += newton->areas[i] * fields[i].at[TG_U];
  return Sum(newton, flux);
}

/* Adds the multiple of the flow of a unit dp that gives the fields this flux, and returns it. */
static double MatchFlux(const Newton *newton, double flux, TgState *fields)
{
  const double dp = (flux - Flux(newton, fields)) / newton->conductance;
  for (size_t i = 0; i < newton->points; i++)
    for (int f = 0; f < TG_FIELDS; f++) fields[i].at[f] += dp * newton->unit_fields[i].at[f];
  return dp;
}

/* force += factor (a . grad) b. */
static void AddConvection(const Newton *newton, double factor, const TgState *a, const TgState *b,
                          double *force)
{
  const TgOperator *const op = newton->krylov->op;
  for (int32_t e = 0; e < op->space->element_count; e++)
    for (int q = 0; q < op->batches.rule.point_count; q++) {
      const TgAcceleration convection = TgConvection(a++, b++);
      TgBatchesAddForce(&op->batches, e, q, factor * convection.X, factor * convection.y, force);
    }
}

static double InertiaSize(const Newton *newton)
{
  const TgOperator *const op = newton->krylov->op;
  const TgState *state = newton->fields;
  double square = 0;
  for (int32_t e = 0; e < op->space->element_count; e++)
    for (int q = 0; q < op->batches.rule.point_count; q++, state++) {
      const double *const at = state->at, w = TgBatchesMetric(&op->batches, e, q).at[TG_ROOT_AREA];
      square += w * w * (at[TG_U] * at[TG_U] + at[TG_V] * at[TG_V]) *
                (at[TG_OMEGA] * at[TG_OMEGA] + at[TG_TAU] * at[TG_TAU] + at[TG_GAMMA] * at[TG_GAMMA]) / 2;
    }
  return newton->re * sqrt(Sum(newton, square));
}

/* z = S(g), starting from the z before. */
static PetscErrorCode SolveStokes(Newton *newton, const double *g)
{
  const TgInertiaProblem *const problem = newton->problem;
  PetscFunctionBeginUser;
  for (size_t i = 0; i < newton->force_size; i++) newton->force[i] = newton->given_force[i] + g[i];
  PetscCall(
      TgKrylovConverge(newton->krylov, newton->force, problem->tolerance, newton->z, &newton->stokes_error));
  PetscCall(TgOperatorFields(newton->krylov->op, newton->z, newton->fields));
  if (!problem->unit_flow) PetscFunctionReturn(PETSC_SUCCESS);
  const double dp = MatchFlux(newton, problem->flux, newton->fields);
  PetscCall(VecAXPY(newton->z, dp, problem->unit_flow));
  for (size_t i = 0; i < newton->force_size; i++) {
    newton->given_force[i] += dp * problem->unit_force[i];
    newton->force[i] += dp * problem->unit_force[i];
  }
  newton->report->added_dp += dp;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Residual(SNES snes, Vec g, Vec residual, void *context)
{
  (void)snes;
  Newton *const newton = context;
  double *entries = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecCopy(g, residual));
  PetscCall(VecGetArray(residual, &entries));
  PetscCall(SolveStokes(newton, entries));
  AddConvection(newton, newton->re, newton->fields, newton->fields, entries);
  PetscCall(VecRestoreArray(residual, &entries));
  newton->size = InertiaSize(newton);
  double functional = 0;
  if (newton->problem->functional_share > 0)
    PetscCall(TgKrylovFunctional(newton->krylov, newton->force, newton->z, &functional));
  newton->tolerance = fmax(newton->problem->tolerance, newton->problem->functional_share * functional);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* F' d = d + re ((u . grad) w + (w . grad) u), where w is the Stokes flow of the force d, between walls at
 * rest. */
static PetscErrorCode MultiplyJacobian(Mat jacobian, Vec direction, Vec product)
{
  Newton *newton = NULL;
  double *entries = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(jacobian, &newton));
  PetscCall(VecCopy(direction, product));
  PetscCall(VecGetArray(product, &entries));
  PetscCall(TgKrylovRespond(newton->krylov, entries, INNER_GAIN, newton->change));
  PetscCall(TgOperatorFields(newton->krylov->op, newton->change, newton->changes));
  if (newton->problem->unit_flow) MatchFlux(newton, 0, newton->changes);
  AddConvection(newton, newton->re, newton->fields, newton->changes, entries);
  AddConvection(newton, newton->re, newton->changes, newton->fields, entries);
  PetscCall(VecRestoreArray(product, &entries));
  newton->report->gmres_steps++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The residual has left all that the product needs. */
static PetscErrorCode KeepJacobian(SNES snes, Vec g, Mat jacobian, Mat preconditioner, void *context)
{
  (void)snes, (void)g, (void)jacobian, (void)preconditioner, (void)context;
  return PETSC_SUCCESS;
}

/* ---- One re ---- */

/* The error in g is the residual times about what the last step made of the residual before. So there is
 * always one step. This also sets how far GMRES goes in the next: no further than the aim, nor than the
 * square of the residual. */
static PetscErrorCode Judge(SNES snes, PetscInt step, PetscReal g_norm, PetscReal step_norm, PetscReal norm,
                            SNESConvergedReason *reason, void *context)
{
  (void)g_norm;
  Newton *const newton = context;
  KSP gmres = NULL;
  const double to_length = sqrt(newton->krylov->op->space->mesh->eps), size = newton->size;
  const double error = step ? norm * fmax(1, step_norm / newton->last_norm) : norm;
  const double aim = newton->re < newton->problem->re ? WAYSIDE * size : newton->tolerance / to_length;
  const bool stalls = step && !(norm < CONTRACTION * newton->last_norm);
  const double noise = fmax(STALLED * size, newton->re * newton->stokes_error / to_length);
  PetscFunctionBeginUser;
  if (norm <= ROUND_OFF * size || (step && error <= aim) || (stalls && norm <= noise))
    *reason = SNES_CONVERGED_FNORM_ABS;
  else *reason = stalls ? SNES_DIVERGED_DTOL : SNES_CONVERGED_ITERATING;
  newton->report->newton_steps += step > 0;
  newton->report->error = error * to_length + newton->stokes_error;
  newton->last_norm = norm;
  const double gain = fmax(0.3 * aim / error, norm / size);
  PetscCall(SNESGetKSP(snes, &gmres));
  PetscCall(
      KSPSetTolerances(gmres, fmin(LEAST_GAIN, fmax(MOST_GAIN, gain)), 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- Steps in re ---- */

/* From the flow that was last reached, so that the first Newton step is about along the branch. */
static PetscErrorCode Attempt(Newton *newton, double re, bool *converged)
{
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  PetscFunctionBeginUser;
  newton->re = re;
  PetscCall(VecCopy(newton->reached, newton->g));
  PetscCall(SNESSolve(newton->snes, NULL, newton->g));
  PetscCall(SNESGetConvergedReason(newton->snes, &reason));
  *converged = reason > 0;
  if (*converged) newton->report->re = re;
  if (*converged) PetscCall(VecCopy(newton->g, newton->reached));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A guess from which Newton's method does not converge is given up for Stokes flow. */
static PetscErrorCode StartFromGuess(Newton *newton)
{
  const double re = fmin(newton->problem->guess_re, newton->problem->re);
  bool converged = false;
  double *g = NULL;
  PetscFunctionBeginUser;
  PetscCall(TgOperatorFields(newton->krylov->op, newton->z, newton->fields));
  PetscCall(VecGetArray(newton->reached, &g));
  AddConvection(newton, -re, newton->fields, newton->fields, g);
  PetscCall(VecRestoreArray(newton->reached, &g));
  PetscCall(Attempt(newton, re, &converged));
  if (!converged) PetscCall(VecZeroEntries(newton->reached));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StepUp(Newton *newton)
{
  const double goal = newton->problem->re, *const reached = &newton->report->re;
  double step = goal, growth = 1;
  PetscFunctionBeginUser;
  for (int i = 0; i < MOST_ATTEMPTS && *reached < goal && step >= SHORTEST_STEP * *reached; i++) {
    const double re = fmin(goal, *reached + step);
    bool converged = false;
    step = re - *reached;
    PetscCall(Attempt(newton, re, &converged));
    step *= converged ? growth : 1.0 / 3;
    growth = converged ? 2 : 1;
  }
  if (*reached < goal) PetscCall(Residual(newton->snes, newton->reached, newton->residual, newton));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- Setting up ---- */

static PetscErrorCode PrepareFlux(Newton *newton)
{
  TgOperator *const op = newton->krylov->op;
  const TgRule *const rule = &op->batches.rule;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(newton->points + 1, &newton->areas, newton->points + 1, &newton->unit_fields));
  double *area = newton->areas;
  for (int32_t e = 0; e < op->space->element_count; e++) {
    TgTriangle shape;
    TgTriangleInitialize(op->space->mesh, op->space->first_element + e, &shape);
    for (int q = 0; q < rule->point_count; q++)
      *area++ = rule->weights[q] * shape.twice_area * TgTriangleStretch(&shape, rule->places[q]);
  }
  PetscCall(TgOperatorFields(op, newton->problem->unit_flow, newton->unit_fields));
  newton->conductance = Flux(newton, newton->unit_fields);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSnes(Newton *newton)
{
  MPI_Comm comm = newton->krylov->op->space->comm;
  const PetscInt rows = (PetscInt)newton->force_size;
  SNESLineSearch search = NULL;
  KSP gmres = NULL;
  PC pc = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatCreateShell(comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, newton, &newton->jacobian));
  PetscCall(TgMatShellSetMult(newton->jacobian, MultiplyJacobian));
  PetscCall(MatCreateVecs(newton->jacobian, &newton->g, &newton->residual));
  PetscCall(VecDuplicate(newton->g, &newton->reached));
  PetscCall(VecZeroEntries(newton->reached));
  PetscCall(SNESCreate(comm, &newton->snes));
  PetscCall(SNESSetOptionsPrefix(newton->snes, TgSolverPrefix()));
  PetscCall(SNESAppendOptionsPrefix(newton->snes, "inertia_"));
  PetscCall(SNESSetType(newton->snes, SNESNEWTONLS));
  PetscCall(SNESSetFunction(newton->snes, newton->residual, Residual, newton));
  PetscCall(SNESSetJacobian(newton->snes, newton->jacobian, newton->jacobian, KeepJacobian, NULL));
  PetscCall(SNESSetConvergenceTest(newton->snes, Judge, newton, NULL));
  PetscCall(SNESSetTolerances(newton->snes, 0, 0, 0, MOST_NEWTON_STEPS, PETSC_DEFAULT));
  PetscCall(SNESSetMaxLinearSolveFailures(newton->snes, MOST_NEWTON_STEPS + 1)); /* Judge decides */
  PetscCall(SNESGetLineSearch(newton->snes, &search));
  PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
  PetscCall(SNESGetKSP(newton->snes, &gmres));
  PetscCall(KSPGMRESSetRestart(gmres, MOST_GMRES_STEPS));
  PetscCall(KSPSetTolerances(gmres, LEAST_GAIN, 0, PETSC_DEFAULT, MOST_GMRES_STEPS));
  PetscCall(KSPGetPC(gmres, &pc));
  PetscCall(PCSetType(pc, PCNONE));
  PetscCall(SNESSetFromOptions(newton->snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(Newton *newton)
{
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(newton->force_size + 1, &newton->given_force, newton->points + 1, &newton->fields,
                         newton->points + 1, &newton->changes));
  PetscCall(PetscArraycpy(newton->given_force, newton->force, newton->force_size));
  PetscCall(VecDuplicate(newton->z, &newton->change));
  if (newton->problem->unit_flow) PetscCall(PrepareFlux(newton));
  PetscCall(CreateSnes(newton));
  if (newton->problem->guess_re > 0) PetscCall(StartFromGuess(newton));
  PetscCall(StepUp(newton));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgNewtonSolve(TgKrylov *krylov, const TgInertiaProblem *problem, double *force, Vec z,
                             TgInertiaReport *report)
{
  const TgOperator *const op = krylov->op;
  Newton newton = {krylov,
                   problem,
                   report,
                   .points = (size_t)op->space->element_count * (size_t)op->batches.rule.point_count,
                   .force_size = TgBatchesForceSize(&op->batches),
                   .z = z};
  PetscFunctionBeginUser;
  newton.force = force;
  *report = (TgInertiaReport){0};
  const PetscErrorCode code = Run(&newton);
  PetscCall(SNESDestroy(&newton.snes));
  PetscCall(MatDestroy(&newton.jacobian));
  PetscCall(VecDestroy(&newton.g));
  PetscCall(VecDestroy(&newton.residual));
  PetscCall(VecDestroy(&newton.reached));
  PetscCall(VecDestroy(&newton.change));
  PetscCall(PetscFree2(newton.areas, newton.unit_fields));
  PetscCall(PetscFree3(newton.given_force, newton.fields, newton.changes));
  PetscFunctionReturn(code);
}
