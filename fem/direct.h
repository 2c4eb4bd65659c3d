/* The preconditioner where TgSpaceIsFactored: a sparse Cholesky factorisation. Each rank eliminates the
 * inside of its strip, and all factor what that leaves on the borders between the strips. */
#ifndef TG_FEM_DIRECT_H
#define TG_FEM_DIRECT_H

#include "fem/operator.h"

/* Collective. Makes pc that factorisation, which it then owns. The operator must outlive it. */
PetscErrorCode TgDirectConfigure(const TgOperator *op, PC pc);

#endif
