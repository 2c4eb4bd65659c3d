/* The default preconditioner, from PETSc's parts:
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
#ifndef TG_FEM_MULTIGRID_H
#define TG_FEM_MULTIGRID_H

#include "fem/long_waves.h"
#include "fem/operator.h"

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
