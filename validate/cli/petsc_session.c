#include "validate/cli/petsc_session.h"

#include <petscsys.h>

#include "base/status.h"
#include "fem/collective.h"
#include "validate/cli/petsc_names.h"
#include "validate/cli/spelling.h"

#define TEXT_OF(number) #number
#define VERSION_TEXT(major, minor, patch) TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)

static TgStatus Initialize(const TgOptions *options)
{
  PetscErrorCode error = PetscOptionsSetValue(NULL, "-no_signal_handler", NULL);
  const char *name, *value;
  for (int i = 0; !error && TgOptionsForPetsc(options, i, &name, &value); i++) {
    char dashed[TG_MESSAGE_SIZE];
    snprintf(dashed, sizeof dashed, "-%s", name);
    error = PetscOptionsSetValue(NULL, dashed, value);
  }
  if (!error) error = PetscInitializeNoArguments();
  if (!error) error = PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
  return error ? TgFail(TG_FAILED, "PETSc cannot start") : TG_OK;
}

/* Sets unused[name] = value for each solver option that nothing has asked for yet. */
static TgStatus ListUnused(json_t *unused)
{
  PetscInt count;
  char **names, **values;
  if (PetscOptionsLeftGet(NULL, &count, &names, &values)) return TgOutOfMemory();
  for (PetscInt i = 0; i < count; i++)
    if (TgPetscKindOf(names[i]) == TG_PETSC_SOLVER)
      json_object_set_new(unused, names[i], values[i] ? TgJsonText(values[i]) : json_true());
  return PetscOptionsLeftRestore(NULL, &count, &names, &values) ? TgOutOfMemory() : TG_OK;
}

TgStatus TgStartPetsc(const TgOptions *options, json_t *solver_options)
{
  TgStatus status = Initialize(options);
  if (!status) status = ListUnused(solver_options);
  return TgAgree(MPI_COMM_WORLD, status);
}

TgStatus TgStopPetsc(TgStatus status)
{
  if (!PetscInitializeCalled || !PetscFinalize() || status) return status;
  return TgFail(TG_FAILED, "PETSc cannot finish; check that the file of -log_view can be written");
}

const char *TgPetscVersion(void)
{
  return VERSION_TEXT(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR);
}
