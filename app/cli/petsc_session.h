/* Starts PETSc with the user's options, refuses those that the solver does not use, and stops it. */
#ifndef TG_APP_CLI_PETSC_SESSION_H
#define TG_APP_CLI_PETSC_SESSION_H

#include "text/json.h"
#include "validate/problem/options.h"

/* Collective. Adds to the object `solver_options` those in force, also from PETSC_OPTIONS and .petscrc. */
TgStatus TgStartPetsc(const TgOptions *options, json_t *solver_options);

/* Collective. Does nothing if PETSc has not started. Returns the first failure. */
TgStatus TgStopPetsc(TgStatus status);

const char *TgPetscVersion(void);
const char *TgHypreVersion(void);

#endif
