#include "validate/cli/petsc_names.h"

#include <string.h>

static const struct {
  const char *name;
  TgPetscKind kind;
} known[] = {
    {"log_view", TG_PETSC_LOG},         {"info", TG_PETSC_LOG},
    {"log_view_memory", TG_PETSC_FLAG}, {"log_sync", TG_PETSC_FLAG},
    {"options_left", TG_PETSC_FLAG},    {"options_view", TG_PETSC_FLAG},
    {"memory_view", TG_PETSC_FLAG},     {"malloc_debug", TG_PETSC_FLAG},
    {"malloc_dump", TG_PETSC_FLAG},     {"malloc_test", TG_PETSC_FLAG},
    {"malloc_view", TG_PETSC_FLAG},     {"objects_dump", TG_PETSC_FLAG},
    {"citations", TG_PETSC_FLAG},       {"ksp_type", TG_PETSC_SOLVER},
    {"ksp_rtol", TG_PETSC_SOLVER},      {"ksp_atol", TG_PETSC_SOLVER},
    {"ksp_max_it", TG_PETSC_SOLVER},    {"ksp_view", TG_PETSC_SOLVER},
    {"ksp_monitor", TG_PETSC_SOLVER},   {"ksp_converged_reason", TG_PETSC_SOLVER},
    {"pc_type", TG_PETSC_SOLVER},
};
enum { KNOWN_COUNT = sizeof known / sizeof *known };

/* The word starts the name, or follows the prefix of an inner solver. */
static bool HasWord(const char *name, const char *word)
{
  for (const char *found = name; (found = strstr(found, word)); found++)
    if (found == name || found[-1] == '_') return true;
  return false;
}

TgPetscKind TgPetscKindOf(const char *name)
{
  static const char *const solver_words[] = {"ksp_", "pc_", "mg_", "mat_", "vec_"};
  for (int i = 0; i < KNOWN_COUNT; i++)
    if (!strcmp(name, known[i].name)) return known[i].kind;
  if (name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")])
    return TG_NOT_PETSC;
  for (size_t i = 0; i < sizeof solver_words / sizeof *solver_words; i++)
    if (HasWord(name, solver_words[i])) return TG_PETSC_SOLVER;
  return TG_NOT_PETSC;
}

const char *TgPetscName(int index)
{
  return index < KNOWN_COUNT ? known[index].name : NULL;
}
