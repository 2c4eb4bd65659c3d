#include "fem/solvers/options.h"

#include "base/parallel/petsc_guard.h"
#include "text/status.h"

const char *TgSolverPrefix(void)
{
  PetscBool plain = PETSC_FALSE;
  if (PetscInitializeCalled) (void)PetscOptionsGetBool(NULL, NULL, "-thingap_no_prefix", &plain, NULL);
  return plain ? "" : "thingap_";
}

bool TgSolverPreconditionerIs(const char *type)
{
  char given[64] = PCMG;
  if (PetscInitializeCalled)
    (void)PetscOptionsGetString(NULL, TgSolverPrefix(), "-pc_type", given, sizeof given, NULL);
  return !strcmp(given, type);
}

bool TgSolverAssembles(void)
{
  return !TgSolverPreconditionerIs(PCMG);
}

/* One of ours, whose name starts so. PETSc lists them all with spaces between. */
static bool HasOption(const char *start)
{
  char *all = NULL, wanted[32];
  if (!PetscInitializeCalled || PetscOptionsGetAll(NULL, &all)) return false;
  (void)snprintf(wanted, sizeof wanted, " -%s%s", TgSolverPrefix(), start);
  const bool found = strstr(all, wanted) || strstr(all, wanted + 1) == all;
  (void)PetscFree(all);
  return found;
}

bool TgSolverHasOptions(void)
{
  return HasOption("ksp_") || HasOption("pc_") || HasOption("mg_") || HasOption("degree");
}

TgStatus TgSolverDegree(int *degree)
{
  char text[16] = "";
  PetscBool given = PETSC_FALSE;
  if (PetscInitializeCalled)
    (void)PetscOptionsGetString(NULL, TgSolverPrefix(), "-degree", text, sizeof text, &given);
  const bool needs_quartics = HasOption("pc_") || HasOption("mg_");
  if (given && (strlen(text) != 1 || !strchr("468", text[0])))
    return TgFail(TG_BAD_INPUT, "-degree %s: must be 4, 6 or 8", text);
  if (given && needs_quartics && text[0] != '4')
    return TgFail(TG_BAD_INPUT,
                  "-degree %s: the options -pc_* and -mg_* are for quartics; leave out one or the other",
                  text);
  *degree = given ? text[0] - '0' : needs_quartics ? 4 : 0;
  return TG_OK;
}
