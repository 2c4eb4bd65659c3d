/* The border between PETSc's error codes and ours, and what differs between its releases from 3.18 on. */
#ifndef TG_BASE_PARALLEL_PETSC_GUARD_H
#define TG_BASE_PARALLEL_PETSC_GUARD_H

#include <petscksp.h>
#include <petscsf.h>

#include "thingap.h"

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE) || !defined(PETSC_HAVE_HYPRE)
#error "thingap needs PETSc with real double-precision scalars and HYPRE"
#endif

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#endif

#if PETSC_VERSION_LT(3, 24, 0)
typedef void (*TgMatOperation)(void);
#else
typedef PetscErrorCodeFn *TgMatOperation;
#endif

static inline PetscErrorCode TgMatShellSetMult(Mat matrix, PetscErrorCode (*multiply)(Mat, Vec, Vec))
{
  return MatShellSetOperation(matrix, MATOP_MULT, (TgMatOperation)(void (*)(void))multiply);
}

/* Collective. Starts PETSc if need be, and runs work with PETSc's messages caught. All ranks get the same
 * status. If some ranks fail while the others wait for them inside PETSc, there is no way back: after some
 * seconds the message is printed and MPI_Abort ends the job, which is better than a hang. */
TgStatus TgPetscRun(MPI_Comm comm, PetscErrorCode (*work)(void *context), void *context);

/* Pushes the -log_view stage of this name, which it registers at first use. */
PetscErrorCode TgStagePush(const char *name);

#endif
