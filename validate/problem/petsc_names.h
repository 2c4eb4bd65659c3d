/* Which options are PETSc's, judged by name, since PETSc has not started when they are read. */
#ifndef TG_VALIDATE_PROBLEM_PETSC_NAMES_H
#define TG_VALIDATE_PROBLEM_PETSC_NAMES_H

#include "thingap.h"

typedef enum {
  TG_NOT_PETSC = 0,
  TG_PETSC_FLAG,  /* such as malloc_dump */
  TG_PETSC_LOG,   /* such as log_view, which may name a file */
  TG_PETSC_SOLVER /* such as ksp_rtol; only running the solver shows whether it is spelt right */
} TgPetscKind;

TgPetscKind TgPetscKindOf(const char *name);

/* Refuses the values that PETSc would let through, or refuse too late or with a stack trace. */
TgStatus TgPetscCheckValue(const char *name, const char *value);

/* The flags, the logs and the commonest solver options, for index = 0, 1, ...; NULL after the last. */
const char *TgPetscName(int index);

#endif
