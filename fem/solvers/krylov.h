/* The Krylov solver of an operator, with PETSc's options. All calls are collective.
 *
 * Errors are in the least-squares norm, per unit length of the gap. */
#ifndef TG_FEM_SOLVERS_KRYLOV_H
#define TG_FEM_SOLVERS_KRYLOV_H

#include "fem/solvers/preconditioners.h"

typedef struct {
  TgOperator *op;
  TgMultigrid multigrid;
  Mat assembled;
  KSP ksp;
  Vec residual, correction;
  bool tracks_error;                       /* the solver's own norm measures it */
  double reduction, tolerance, first_norm; /* of the solve under way */
  bool is_polishing;                       /* that solve only removes the drift of the one before */
  double functional_share;                 /* the caller may set it; see TgStokesProblem */
  double first_functional;                 /* its root before the solve under way, if there is a share */
  bool is_solving, cancelled;
  int first_iterations;
  bool one_step_responds; /* TgKrylovRespond has found that the preconditioner alone will do */
} TgKrylov;

/* *krylov must start zeroed, and must not move. Destroy it also after a failure. */
PetscErrorCode TgKrylovCreate(TgOperator *op, TgKrylov *krylov);
PetscErrorCode TgKrylovDestroy(TgKrylov *krylov);

/* The root of the functional at z. It leaves the elements' shares in the operator. */
PetscErrorCode TgKrylovFunctional(const TgKrylov *krylov, const double *force, Vec z, double *root);

/* Both improve z, which holds the walls' values, for a force as TgKernel takes it. The first only reduces the
 * error by some factor. The second goes on to the tolerance or to round-off, and fails if options keep it far
 * from both. */
PetscErrorCode TgKrylovReduce(TgKrylov *krylov, const double *force, double reduction, Vec z, double *error);
PetscErrorCode TgKrylovConverge(TgKrylov *krylov, const double *force, double tolerance, Vec z,
                                double *error);

/* z = about the flow of this force between walls at rest, with that relative error. */
PetscErrorCode TgKrylovRespond(TgKrylov *krylov, const double *force, double reduction, Vec z);

#endif
