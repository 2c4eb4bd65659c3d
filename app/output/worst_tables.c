#include "app/output/worst_tables.h"

#include "expansion/constants.h"
#include "text/csv.h"

#define TRIAL_COLUMNS "order,regime,eps,ratio,bound,err_u,fe_error,limit_ratio,v0,v1,h_min"

static void WriteTrial(TgCsv *csv, const TgWorstCase *worst, TgRegime regime, TgTrial trial)
{
  const TgLadder *ladder = &worst->ladders[regime];
  const double numbers[] = {
      trial.eps,           trial.bound / trial.err_u, trial.bound,        trial.err_u,  trial.fe_error,
      ladder->limit_ratio, ladder->speeds.bottom,     ladder->speeds.top, ladder->h_min};
  TgCsvInteger(csv, worst->order);
  TgCsvText(csv, TgRegimeName(regime));
  TgCsvNumbers(csv, sizeof numbers / sizeof *numbers, numbers);
}

static TgStatus WriteWinners(const char *folder, int count, const TgWorstCase *cases)
{
  TgCsv *csv = NULL;
  const TgStatus status =
      TgCsvCreate(folder, "tighten.csv", TRIAL_COLUMNS ",ratio_root,rho,rho_limit,unknowns,gap", &csv);
  if (status) return status;
  for (const TgWorstCase *worst = cases; worst < cases + count; worst++) {
    const double rho = tg_universal_constants[worst->order / 2].rho;
    WriteTrial(csv, worst, worst->regime, worst->winner);
    TgCsvNumber(csv, TgWorstRoot(worst));
    TgCsvNumber(csv, rho);
    TgCsvNumber(csv, rho * TgWorstRoot(worst));
    TgCsvInteger(csv, worst->solve.unknowns);
    TgCsvText(csv, worst->ladders[worst->regime].formula);
  }
  return TgCsvFinish(csv, TG_OK);
}

static TgStatus WriteTrials(const char *folder, int count, const TgWorstCase *cases)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(folder, "trials.csv", TRIAL_COLUMNS ",gap", &csv);
  if (status) return status;
  for (const TgWorstCase *worst = cases; worst < cases + count; worst++)
    for (TgRegime regime = 0; regime < TG_REGIME_COUNT; regime++)
      for (int i = TG_LADDER_RUNGS - 1; i >= 0; i--) {
        WriteTrial(csv, worst, regime, worst->ladders[regime].trials[i]);
        TgCsvText(csv, worst->ladders[regime].formula);
      }
  return TgCsvFinish(csv, TG_OK);
}

TgStatus TgWriteWorstCases(const char *folder, int count, const TgWorstCase *cases)
{
  const TgStatus status = WriteTrials(folder, count, cases);
  return status ? status : WriteWinners(folder, count, cases);
}
