#include "fem/solvers/krylov.h"

#include "fem/solvers/options.h"
#include "fem/solvers/preconditioners.h"
#include "text/status.h"

#include <math.h>

/* CG's own residual drifts from the true one, so one solve gains at most this; a second refines the result.
 */
static const double FIRST_REDUCTION = 1e-10, SECOND_REDUCTION = 1e-7;
/* A guess from a coarser mesh has a small residual even where it leaks mass along a winding channel, and CG's
 * first steps do not see that. So no solve stops before it has gained this much. */
static const double LEAST_REDUCTION = 1e-3;
/* An error above the tolerance, and above this share of the solution, is no round-off. */
static const double UNCONVERGED = 1e-6;
/* In the square of the functional, relative to its first value: CG loses orthogonality to this degree. */
static const double DIFFERENCE_NOISE = 1e-9;
enum { MOST_ITERATIONS = 2000 };

/* The natural norm is over 0 < X < 1/eps. */
static double PerUnitLength(const TgKrylov *krylov, double norm)
{
  return norm * sqrt(krylov->op->space->mesh->eps);
}

PetscErrorCode TgKrylovFunctional(const TgKrylov *krylov, const double *force, Vec z, double *root)
{
  PetscFunctionBeginUser;
  PetscCall(TgOperatorFunctional(krylov->op, z, force, root));
  *root = PerUnitLength(krylov, sqrt(*root));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Raises the tolerance to its share of the functional, once the error is that small. CG's correction lowers
 * the functional by its product with the first residual; what is left counts only above that difference's
 * noise. */
static PetscErrorCode LoosenTolerance(TgKrylov *krylov, double error)
{
  const double first = krylov->first_functional, share = krylov->functional_share;
  double gain = 0;
  PetscFunctionBeginUser;
  if (error >= share * first) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecDot(krylov->residual, krylov->correction, &gain));
  const double left =
      (1 - DIFFERENCE_NOISE) * first * first - pow(PerUnitLength(krylov, sqrt(fabs(gain))), 2);
  if (error * error < share * share * left) krylov->tolerance = fmax(krylov->tolerance, error);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc's own test, with the aims of the solve under way, and a way to cancel. */
static PetscErrorCode Judge(KSP ksp, PetscInt iteration, PetscReal norm, KSPConvergedReason *reason,
                            void *context)
{
  TgKrylov *const krylov = context;
  PetscReal rtol = 0, atol = 0;
  PetscFunctionBeginUser;
  PetscCall(KSPGetTolerances(ksp, &rtol, &atol, NULL, NULL));
  if (iteration == 0) krylov->first_norm = norm;
  else PetscCall(LoosenTolerance(krylov, PerUnitLength(krylov, norm)));
  int cancelled = TgProgressPoll() != TG_OK;
  MPI_Allreduce(MPI_IN_PLACE, &cancelled, 1, MPI_INT, MPI_LOR, krylov->op->space->comm);
  krylov->cancelled = cancelled;
  if (cancelled) *reason = KSP_DIVERGED_BREAKDOWN;
  else if (!isfinite(norm)) *reason = KSP_DIVERGED_NANORINF;
  else if (norm <= atol || (krylov->tracks_error && PerUnitLength(krylov, norm) <= krylov->tolerance &&
                            (krylov->is_polishing || norm <= LEAST_REDUCTION * krylov->first_norm)))
    *reason = KSP_CONVERGED_ATOL;
  else if (norm <= fmax(rtol, krylov->reduction) * krylov->first_norm) *reason = KSP_CONVERGED_RTOL;
  else *reason = KSP_CONVERGED_ITERATING;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* MUMPS has complete factorisations only. */
static PetscErrorCode UseAssembledMatrix(TgKrylov *krylov, PC pc)
{
  PetscFunctionBeginUser;
  PetscCall(TgAssemble(krylov->op, &krylov->assembled));
  PetscCall(KSPSetOperators(krylov->ksp, krylov->op->matrix, krylov->assembled));
#if defined(PETSC_HAVE_MUMPS)
  if (TgSolverPreconditionerIs(PCCHOLESKY) || TgSolverPreconditionerIs(PCLU)) {
    PetscCall(PCSetType(pc, TgSolverPreconditionerIs(PCLU) ? PCLU : PCCHOLESKY));
    PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  }
#endif
  (void)pc;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgKrylovCreate(TgOperator *op, TgKrylov *krylov)
{
  PC pc = NULL;
  PetscBool other_method = PETSC_FALSE;
  KSPNormType norm = KSP_NORM_NONE;
  PetscFunctionBeginUser;
  krylov->op = op;
  PetscCall(TgSpaceCreateVector(op->space, &krylov->residual));
  PetscCall(VecDuplicate(krylov->residual, &krylov->correction));
  PetscCall(KSPCreate(op->space->comm, &krylov->ksp));
  PetscCall(KSPSetOptionsPrefix(krylov->ksp, TgSolverPrefix()));
  PetscCall(KSPSetType(krylov->ksp, KSPCG));
  PetscCall(KSPSetTolerances(krylov->ksp, FIRST_REDUCTION, 0, PETSC_DEFAULT, MOST_ITERATIONS));
  PetscCall(KSPSetConvergenceTest(krylov->ksp, Judge, krylov, NULL));
  PetscCall(KSPGetPC(krylov->ksp, &pc));
  if (TgSolverAssembles()) PetscCall(UseAssembledMatrix(krylov, pc));
  else {
    PetscCall(KSPSetOperators(krylov->ksp, op->matrix, op->matrix));
    if (!TgSpaceIsFactored(op->space)) PetscCall(TgMultigridConfigure(op, pc, &krylov->multigrid));
  }
  PetscCall(PetscOptionsHasName(NULL, TgSolverPrefix(), "-ksp_type", &other_method));
  if (!other_method) PetscCall(KSPSetNormType(krylov->ksp, KSP_NORM_NATURAL));
  PetscCall(KSPSetFromOptions(krylov->ksp));
  /* After the options, since -pc_type mg asks for the default, which has no levels here. */
  if (TgSpaceIsFactored(op->space) && !krylov->assembled) PetscCall(TgDirectConfigure(op, pc));
  PetscCall(KSPSetUp(krylov->ksp));
  PetscCall(KSPGetNormType(krylov->ksp, &norm));
  /* With a weak preconditioner the natural norm is far below the error. */
  krylov->tracks_error = norm == KSP_NORM_NATURAL && !krylov->assembled;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgKrylovDestroy(TgKrylov *krylov)
{
  PetscFunctionBeginUser;
  /* After an error within a cycle, PCMG would free vectors that it had only borrowed. */
  if (!krylov->is_solving) PetscCall(KSPDestroy(&krylov->ksp));
  PetscCall(MatDestroy(&krylov->assembled));
  PetscCall(TgMultigridDestroy(&krylov->multigrid));
  PetscCall(VecDestroy(&krylov->residual));
  PetscCall(VecDestroy(&krylov->correction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where the solver's norm does not tell the error, the size of its correction does, from the true residual.
 */
static PetscErrorCode MeasureError(TgKrylov *krylov, PetscInt iterations, double *error)
{
  PC pc = NULL;
  PetscFunctionBeginUser;
  if (krylov->tracks_error) PetscCall(KSPGetResidualNorm(krylov->ksp, error));
  else {
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    if (iterations == 0) PetscCall(PCApply(pc, krylov->residual, krylov->correction));
    PetscCall(VecDot(krylov->residual, krylov->correction, error));
    *error = sqrt(fabs(*error));
  }
  *error = PerUnitLength(krylov, *error);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Correct(TgKrylov *krylov, const double *force, double reduction, double tolerance,
                              Vec z, double *error)
{
  MPI_Comm comm = krylov->op->space->comm;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt iterations = 0;
  PetscFunctionBeginUser;
  krylov->reduction = reduction;
  krylov->is_polishing = reduction == SECOND_REDUCTION;
  krylov->tolerance = tolerance;
  if (krylov->functional_share > 0 && krylov->tracks_error)
    PetscCall(TgKrylovFunctional(krylov, force, z, &krylov->first_functional));
  else krylov->first_functional = 0;
  PetscCall(TgOperatorResidual(krylov->op, z, force, krylov->residual));
  krylov->is_solving = true;
  PetscCall(KSPSolve(krylov->ksp, krylov->residual, krylov->correction));
  krylov->is_solving = false;
  if (krylov->cancelled) SETERRQ(comm, PETSC_ERR_USER, "cancelled");
  PetscCall(KSPGetConvergedReason(krylov->ksp, &reason));
  PetscCall(KSPGetIterationNumber(krylov->ksp, &iterations));
  PetscCall(VecAXPY(z, 1, krylov->correction));
  PetscCall(MeasureError(krylov, iterations, error));
  if (reason <= 0 || !isfinite(*error))
    SETERRQ(comm, PETSC_ERR_NOT_CONVERGED, "the linear solver did not converge: %s after %d iterations",
            KSPConvergedReasons[reason], (int)iterations);
  if (!krylov->first_iterations) krylov->first_iterations = (int)iterations;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgKrylovReduce(TgKrylov *krylov, const double *force, double reduction, Vec z, double *error)
{
  return Correct(krylov, force, reduction, 0, z, error);
}

PetscErrorCode TgKrylovRespond(TgKrylov *krylov, const double *force, double reduction, Vec z)
{
  PetscFunctionBeginUser;
  PetscCall(VecZeroEntries(z));
  if (krylov->one_step_responds) {
    PC pc = NULL;
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    PetscCall(TgOperatorResidual(krylov->op, z, force, krylov->residual));
    PetscCall(PCApply(pc, krylov->residual, z));
  } else {
    PetscInt iterations = 0;
    PetscCall(Correct(krylov, force, reduction, 0, z, &(double){0}));
    PetscCall(KSPGetIterationNumber(krylov->ksp, &iterations));
    krylov->one_step_responds = iterations == 1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The rms of u plus that of the shear, over the nodes. */
static PetscErrorCode SolutionSize(const TgKrylov *krylov, Vec z, double *size)
{
  PetscReal norms[TG_FIELDS];
  PetscFunctionBeginUser;
  PetscCall(VecStrideNormAll(z, NORM_2, norms));
  *size = (norms[TG_U] + norms[TG_S]) / sqrt(krylov->op->space->total);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgKrylovConverge(TgKrylov *krylov, const double *force, double tolerance, Vec z, double *error)
{
  double size = 0;
  PetscFunctionBeginUser;
  PetscCall(Correct(krylov, force, 0, tolerance, z, error));
  if (*error > krylov->tolerance) PetscCall(Correct(krylov, force, SECOND_REDUCTION, tolerance, z, error));
  if (*error > krylov->tolerance) PetscCall(SolutionSize(krylov, z, &size));
  if (*error > fmax(krylov->tolerance, UNCONVERGED * size))
    SETERRQ(
        krylov->op->space->comm, PETSC_ERR_NOT_CONVERGED,
        "the linear solver did not converge: it stopped with an error of %.1e in a solution of size %.1e; "
        "tighten or leave out -ksp_rtol, -ksp_atol, -ksp_type and -pc_type",
        *error, size);
  PetscFunctionReturn(PETSC_SUCCESS);
}
