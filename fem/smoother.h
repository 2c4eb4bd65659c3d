/* Chebyshev smoothing on the 6 x 6 diagonal blocks of an operator. */
#ifndef TG_FEM_SMOOTHER_H
#define TG_FEM_SMOOTHER_H

#include "fem/operator.h"

/* Collective. Makes ksp that smoother, with -ksp_max_it steps; it leaves fixed unknowns at zero. */
PetscErrorCode TgSmootherConfigure(const TgOperator *op, KSP ksp);

#endif
