#include "validate/api/constants_table.h"

#include <string.h>

#include "text/file.h"
#include "validate/api/arguments.h"
#include "validate/api/result.h"

/* name is a literal. */
#define NAME_SET(row, name, set)                                                                             \
  NameSet(row, (const char *[]){name "0_before", name "1_before", name "2", name "0_after", name "1_after"}, \
          set)

static void NameSet(TgNamedRow *row, const char *const *names, const TgConstantSet *set)
{
  for (TgFamily family = 0; family < TG_FAMILY_COUNT; family++)
    TgNameNumber(row, *names++, set->before[family]);
  for (int i = 0; i < 2; i++) TgNameNumber(row, *names++, set->after[i]);
}

TgStatus TgTabulateConstants(int max_k, const TgConstants *constants, TgResult **result)
{
  TgNamedRow row = {0};
  TgStatus status = TG_OK;
  for (int k = 0; k <= max_k && !status; k++) {
    TgNameInteger(&row, "k", k);
    TgNameInteger(&row, "order", 2 * k);
    TgNameInteger(&row, "d_2k", constants[k].dimension);
    NAME_SET(&row, "kappa", &constants[k].kappa);
    NAME_SET(&row, "K", &constants[k].K);
    NAME_SET(&row, "Ktilde", &constants[k].K_tilde);
    TgNameNumber(&row, "rho", constants[k].rho);
    TgNameNumber(&row, "theta", constants[k].theta);
    status = TgResultAppend(result, &row);
  }
  return status;
}

TgStatus TgCheckExactSeries(const char *name, int max_order, TgCas *cas)
{
  *cas = strcmp(name, "maxima") ? TG_CAS_SYMPY : TG_CAS_MAXIMA;
  if (*cas == TG_CAS_SYMPY && strcmp(name, "sympy") != 0)
    return TgFail(TG_BAD_INPUT, "-cas %.40s: must be sympy or maxima", name);
  if (max_order < 0 || max_order % 2)
    return TgFail(TG_BAD_INPUT, "-max_order %d: must be even, and 0 or more", max_order);
  if (max_order <= TG_MAX_EXACT_ORDER) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-max_order %d: with -exact the limit is %d, whose files already take 750 MB",
                max_order, TG_MAX_EXACT_ORDER);
}

TgStatus TgWriteExactSeries(const char *folder, const char *cas, int max_order, TgResult **result)
{
  if (result) *result = NULL;
  if (!folder || !cas || !result) return TgRefuseNull();
  if (!*folder) return TgFail(TG_BAD_INPUT, "the folder of the exact series needs a name");
  TgCas system;
  TgConstants constants[TG_CONSTANTS_COUNT];
  TgStatus status = TgCheckExactSeries(cas, max_order, &system);
  if (!status) status = TgFolderCreate(folder);
  if (!status) status = TgExactExport(folder, system, max_order / 2, constants);
  return TgResultFinish(result, status ? status : TgTabulateConstants(max_order / 2, constants, result));
}
