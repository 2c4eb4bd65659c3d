/* What differs between the PETSc releases from 3.18 on. */
#ifndef TG_FEM_PETSC_COMPAT_H
#define TG_FEM_PETSC_COMPAT_H

#include <petscksp.h>
#include <petscsf.h>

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

#endif
