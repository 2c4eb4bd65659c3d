#include "validate/api/constants_table.h"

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
