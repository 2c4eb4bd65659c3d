/* The preconditioners that krylov.c chooses from, and their parts. */
#ifndef TG_FEM_SOLVERS_PRECONDITIONERS_H
#define TG_FEM_SOLVERS_PRECONDITIONERS_H

#include "fem/element/operator.h"
#include "fem/element/space.h"

/* ---- The factorisation ----
 *
 * The preconditioner where TgSpaceIsFactored: a sparse Cholesky factorisation. Each rank eliminates the
 * inside of its strip, and all factor what that leaves on the borders between the strips. */

/* Collective. Makes pc that factorisation, which it then owns. The operator must outlive it. */
PetscErrorCode TgDirectConfigure(const TgOperator *op, PC pc);

/* ---- Assembly ----
 *
 * Sparse matrices from element matrices, with the walls' unknowns eliminated symmetrically. */

/* Collective: an empty matrix with room for all couplings of the space. */
PetscErrorCode TgAssemblyBegin(const TgSpace *space, Mat *matrix);
PetscErrorCode TgAssemblyAdd(const TgSpace *space, int32_t element, const double *values, Mat matrix);
/* Collective: gives the fixed unknowns a unit diagonal. */
PetscErrorCode TgAssemblyEnd(const TgSpace *space, Mat matrix);

/* All three, for an operator's own matrix. */
PetscErrorCode TgAssemble(const TgOperator *op, Mat *matrix);

/* ---- The smoother: Chebyshev smoothing on the 6 x 6 diagonal blocks of an operator ---- */

/* Collective. Makes ksp that smoother, with -ksp_max_it steps; it leaves fixed unknowns at zero. */
PetscErrorCode TgSmootherConfigure(const TgOperator *op, KSP ksp);

/* ---- Long waves ----
 *
 * A coarse space for long waves along a thin gap, which defeat plain multigrid.
 *
 * Each unknown is a cubic in s, zero on the walls if it is fixed there, times a periodic quadratic B-spline
 * in x with knots about a gap apart. The space is interpolated into the quadratic elements. Its Galerkin
 * matrix is small and banded, and every rank factors it. All calls but TgLongWavesAdd are collective.
 */

typedef struct TgLongWaves TgLongWaves;

/* Destroy it also after a failure. */
PetscErrorCode TgLongWavesCreate(const TgSpace *quadratics, TgLongWaves **waves);
/* Takes the 36 x 36 matrix of each of this rank's elements. */
void TgLongWavesAdd(TgLongWaves *waves, int32_t element, const double *matrix);
/* Factors the matrix, and makes pc the exact correction in this space. */
PetscErrorCode TgLongWavesFinish(TgLongWaves *waves, PC pc);
PetscErrorCode TgLongWavesDestroy(TgLongWaves **waves);

/* ---- Multigrid ----
 *
 * The preconditioner for quartics between smooth walls, from PETSc's parts:
 *
 *   quartics     matrix-free, smoothed; their coarse solve is, in turn,
 *     long waves     exact
 *     quadratics     matrix-free, smoothed; their coarse solve is
 *       linears        assembled, one cycle of HYPRE's BoomerAMG
 *     long waves     again, for symmetry
 *
 * After pc's own prefix, options take mg_levels_ for the quartics, mg_p2_mg_levels_ for the quadratics, and
 * mg_p1_.
 */

typedef struct {
  TgSpace quadratics, linears;
  TgOperator quadratic_operator;
  TgLongWaves *long_waves;
  Mat linear_matrix;
} TgMultigrid;

/* Collective. Makes pc that cycle. *multigrid must start zeroed and outlive pc; destroy it also after a
 * failure. */
PetscErrorCode TgMultigridConfigure(const TgOperator *quartics, PC pc, TgMultigrid *multigrid);
PetscErrorCode TgMultigridDestroy(TgMultigrid *multigrid);

#endif
