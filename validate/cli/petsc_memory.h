/* The program's allocator for PETSc. The library leaves that choice to its host. */
#ifndef TG_VALIDATE_CLI_PETSC_MEMORY_H
#define TG_VALIDATE_CLI_PETSC_MEMORY_H

#include "fem/petsc_compat.h"

/* Call it before PetscInitialize. */
PetscErrorCode TgUseLargeBlocks(void);

#endif
