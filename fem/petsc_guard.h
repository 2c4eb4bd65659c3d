/* The border between PETSc's error codes and ours. */
#ifndef TG_FEM_PETSC_GUARD_H
#define TG_FEM_PETSC_GUARD_H

#include "fem/petsc_compat.h"
#include "thingap.h"

/* Collective. Starts PETSc if need be, and runs work with PETSc's messages caught. All ranks get the same
 * status. If some ranks fail while the others wait for them inside PETSc, there is no way back: after some
 * seconds the message is printed and MPI_Abort ends the job, which is better than a hang. */
TgStatus TgPetscRun(MPI_Comm comm, PetscErrorCode (*work)(void *context), void *context);

/* Pushes the -log_view stage of this name, which it registers at first use. */
PetscErrorCode TgStagePush(const char *name);

#endif
