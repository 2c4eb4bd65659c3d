/* Which names are PETSc's options, and which of their values are refused before it starts. */
#include "study/options.h"

#include <string.h>

#include "text/number.h"
#include "text/status.h"

enum { MAX_TEXT = 500 };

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
    {"pc_type", TG_PETSC_SOLVER},       {"degree", TG_PETSC_SOLVER},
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

static TgStatus CheckTolerance(const char *value)
{
  double number;
  const TgStatus status = TgParseNumber(value, &number);
  return status || number >= 0 ? status : TgFail(TG_BAD_INPUT, "%s is negative", value);
}

TgStatus TgPetscCheckValue(const char *name, const char *value)
{
  if (strlen(name) > MAX_TEXT || (value && strlen(value) > MAX_TEXT))
    return TgFail(TG_BAD_INPUT, "PETSc's options take at most %d characters", MAX_TEXT);
  const bool is_count = !strcmp(name, "ksp_max_it");
  const bool is_tolerance = !strcmp(name, "ksp_rtol") || !strcmp(name, "ksp_atol");
  if (!value) return is_count || is_tolerance ? TgFail(TG_BAD_INPUT, "needs a number") : TG_OK;
  int count;
  if (is_count) return TgParseInteger(value, 0, INT32_MAX, &count);
  if (is_tolerance) return CheckTolerance(value);
  if (!strcmp(name, "log_view") && value[0] != ':' && strncmp(value, "ascii", 5) != 0)
    return TgFail(TG_BAD_INPUT, "takes no value, or :FILE, not \"%.60s\"", value);
  if (!strcmp(name, "info") && value[0] != ':')
    return TgFail(TG_BAD_INPUT, "takes no value, or classes such as :ksp, not \"%.60s\"", value);
  return TG_OK;
}

void TgSpellAsPetsc(TgSpelling *spelling)
{
  for (int i = 0; i < KNOWN_COUNT; i++) TgSpellingConsider(spelling, known[i].name);
}
