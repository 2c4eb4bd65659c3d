#include "expansion/constants_table.h"

#include "text/csv.h"

static void WriteSet(TgCsv *csv, const TgConstantSet *set)
{
  for (TgFamily family = 0; family < TG_FAMILY_COUNT; family++) TgCsvNumber(csv, set->before[family]);
  for (int i = 0; i < 2; i++) TgCsvNumber(csv, set->after[i]);
}

TgStatus TgConstantsWrite(const char *folder, int max_k, const TgConstants *constants)
{
  TgCsv *csv = NULL;
  const TgStatus status =
      TgCsvCreate(folder, "constants.csv",
                  "k,d_2k,kappa0_before,kappa1_before,kappa2,kappa0_after,kappa1_after,"
                  "K0_before,K1_before,K2,K0_after,K1_after,"
                  "Ktilde0_before,Ktilde1_before,Ktilde2,Ktilde0_after,Ktilde1_after,rho,theta",
                  &csv);
  for (int k = 0; !status && k <= max_k; k++) {
    TgCsvInteger(csv, k);
    TgCsvInteger(csv, constants[k].dimension);
    WriteSet(csv, &constants[k].kappa);
    WriteSet(csv, &constants[k].K);
    WriteSet(csv, &constants[k].K_tilde);
    TgCsvNumber(csv, constants[k].rho);
    TgCsvNumber(csv, constants[k].theta);
  }
  return TgCsvFinish(csv, status);
}
