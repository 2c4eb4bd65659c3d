/* Sparse matrices from element matrices, with the walls' unknowns eliminated symmetrically. */
#ifndef TG_FEM_ASSEMBLY_H
#define TG_FEM_ASSEMBLY_H

#include "fem/operator.h"

/* Collective: an empty matrix with room for all couplings of the space. */
PetscErrorCode TgAssemblyBegin(const TgSpace *space, Mat *matrix);
PetscErrorCode TgAssemblyAdd(const TgSpace *space, int32_t element, const double *values, Mat matrix);
/* Collective: gives the fixed unknowns a unit diagonal. */
PetscErrorCode TgAssemblyEnd(const TgSpace *space, Mat matrix);

/* All three, for an operator's own matrix. */
PetscErrorCode TgAssemble(const TgOperator *op, Mat *matrix);

#endif
