/* The tables of the paper's theory: its constants, the slopes of the errors, and how tight its bound is. */
#include <math.h>
#include <string.h>

#include "base/parallel/parallel.h"
#include "expansion/constants.h"
#include "expansion/exact.h"
#include "study/paper/rows.h"
#include "study/private.h"
#include "text/file.h"
#include "text/words.h"

/* ---- Constants ---- */

static void PutSet(TgResult *result, const char *name, const TgConstantSet *set)
{
  static const char *const endings[] = {"0_before", "1_before", "2", "0_after", "1_after"};
  for (int i = 0; i < TG_FAMILY_COUNT + 2; i++)
    TgPutNumber(result, TgPhraseOf("%s%s", name, endings[i]).text,
                i < TG_FAMILY_COUNT ? set->before[i] : set->after[i - TG_FAMILY_COUNT]);
}

static void AddConstants(TgResult *result, int max_order, const TgConstants *constants)
{
  for (int k = 0; 2 * k <= max_order; k++) {
    TgAddRow(result);
    TgPutInteger(result, "k", k);
    TgPutInteger(result, "order", 2 * k);
    TgPutInteger(result, "d_2k", constants[k].dimension);
    PutSet(result, "kappa", &constants[k].kappa);
    PutSet(result, "K", &constants[k].K);
    PutSet(result, "Ktilde", &constants[k].K_tilde);
    TgPutNumber(result, "rho", constants[k].rho);
    TgPutNumber(result, "theta", constants[k].theta);
  }
}

/* The build has computed them. */
TgStatus TgTabulateConstants(TgStudy *study, TgResult *result)
{
  const bool has_last = TgOptionText(&study->problem.options, "max_order") != NULL;
  AddConstants(result, has_last ? study->problem.asked.max_order : TG_MAX_ORDER, tg_universal_constants);
  return TG_OK;
}

TgStatus TgCheckExactSeries(const char *cas, int max_order)
{
  if (!TgIsListed(cas, "sympy,maxima"))
    return TgFail(TG_BAD_INPUT, "-cas %.40s: must be sympy or maxima", cas);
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
  TgConstants constants[TG_CONSTANTS_COUNT];
  TgStatus status = TgCheckExactSeries(cas, max_order);
  if (!status) status = TgFolderCreate(folder);
  if (!status)
    status =
        TgExactExport(folder, strcmp(cas, "maxima") ? TG_CAS_SYMPY : TG_CAS_MAXIMA, max_order / 2, constants);
  if (!status) AddConstants(*result = TgResultCreate(), max_order, constants);
  return TgResultFinish(result, status);
}

/* ---- Slopes and ratios ---- */

static bool HasRowOfOrder(const TgResult *errors, int order)
{
  for (size_t row = 0; row < TgRowCount(errors); row++)
    if (TgCell(errors, "order", row) == order) return true;
  return false;
}

TgResult *TgSlopesOf(const TgResult *errors)
{
  TgResult *const result = TgResultCreate();
  for (int order = 0; order <= TG_MAX_ORDER; order += 2) {
    if (!HasRowOfOrder(errors, order)) continue;
    const TgOrderFit fit = TgFitOrder(TgAllRows(errors), order, TG_FITTED_POINTS);
    TgAddRow(result);
    TgPutInteger(result, "order", order);
    TgPutNumber(result, "slope_u", fit.lines[0].slope);
    TgPutNumber(result, "slope_omega", fit.lines[1].slope);
    TgPutNumber(result, "slope_p", fit.lines[2].slope);
    TgPutInteger(result, "points", fit.points);
    TgPutNumber(result, "min_ratio", fit.min_ratio);
    TgPutNumber(result, "min_ratio_root", fit.min_ratio_root);
  }
  return result;
}

static TgStatus JoinErrors(size_t count, const TgResult *const *tables, TgResult *errors)
{
  double last_eps[TG_MAX_ORDER / 2 + 1] = {0};
  const double *column = NULL;
  for (size_t i = 0; i < count; i++) {
    if (TgResultNumbers(tables[i], "fe_error", &column) || TgResultNumbers(tables[i], "bound", &column))
      return TG_BAD_INPUT;
    TgAddRows(errors, tables[i], NULL);
  }
  for (size_t row = 0; row < TgRowCount(errors); row++) {
    double eps = TgCell(errors, "eps", row), *const last = &last_eps[(int)TgCell(errors, "order", row) / 2];
    if (eps <= *last) return TgFail(TG_BAD_INPUT, "slopes need ascending eps, but %g follows %g", eps, *last);
    *last = eps;
  }
  return TgRowCount(errors) ? TG_OK : TgFail(TG_BAD_INPUT, "slopes need a row of errors, and there is none");
}

TgStatus TgFitSlopes(size_t count, const TgResult *const *errors, TgResult **result)
{
  if (result) *result = NULL;
  if (!errors || !result) return TgRefuseNull();
  for (size_t i = 0; i < count; i++)
    if (!errors[i]) return TgRefuseNull();
  TgResult *joined = TgResultCreate();
  const TgStatus status = TgResultFinish(&joined, JoinErrors(count, errors, joined));
  if (!status) *result = TgSlopesOf(joined);
  TgResultDestroy(joined);
  return TgResultFinish(result, status);
}

TgResult *TgTightnessOf(const TgResult *errors, const char *parameter, double value)
{
  TgResult *const result = TgResultCreate();
  for (size_t row = 0; row < TgRowCount(errors); row++) {
    const double error = TgCell(errors, "err_u", row) > 0 ? TgCell(errors, "err_u", row) : NAN;
    TgAddRow(result);
    TgPutText(result, "parameter", parameter);
    TgPutNumber(result, "value", value);
    TgPutCells(result, errors, row, "eps,order,err_u,bound,bound_sharp", NULL);
    TgPutNumber(result, "ratio", TgCell(errors, "bound", row) / error);
    TgPutNumber(result, "ratio_sharp", TgCell(errors, "bound_sharp", row) / error);
    TgPutCells(result, errors, row, "within_theorem,trusted", NULL);
  }
  return result;
}

/* ---- The search for the tightest gaps ---- */

static void AddTrial(TgResult *result, const TgWorstCase *worst, TgRegime regime, TgTrial trial)
{
  const TgLadder *const ladder = &worst->ladders[regime];
  TgAddRow(result);
  TgPutInteger(result, "order", worst->order);
  TgPutText(result, "regime", regime == TG_REGIME_THIN ? "thin" : "ripple");
  TgPutNumber(result, "eps", trial.eps);
  TgPutNumber(result, "ratio", trial.bound / trial.err_u);
  TgPutNumber(result, "bound", trial.bound);
  TgPutNumber(result, "err_u", trial.err_u);
  TgPutNumber(result, "fe_error", trial.fe_error);
  TgPutNumber(result, "limit_ratio", ladder->limit_ratio);
  TgPutNumber(result, "v0", ladder->speeds.bottom);
  TgPutNumber(result, "v1", ladder->speeds.top);
  TgPutNumber(result, "h_min", ladder->h_min);
}

static void AddWorstCase(TgResult *result, const TgWorstCase *worst)
{
  const double rho = tg_universal_constants[worst->order / 2].rho;
  /* The factor by which rho_k could rise at most. */
  const double root = pow(worst->winner.bound / worst->winner.err_u, 1.0 / (worst->order + 2));
  AddTrial(result, worst, worst->regime, worst->winner);
  TgPutNumber(result, "ratio_root", root);
  TgPutNumber(result, "rho", rho);
  TgPutNumber(result, "rho_limit", rho * root);
  TgPutInteger(result, "unknowns", (double)worst->solve.unknowns);
  TgPutText(result, "gap", worst->ladders[worst->regime].formula);
  TgResult *const trials = TgMakePart(result, "trials");
  for (TgRegime regime = 0; regime < TG_REGIME_COUNT; regime++)
    for (int i = TG_LADDER_RUNGS - 1; i >= 0; i--) {
      AddTrial(trials, worst, regime, worst->ladders[regime].trials[i]);
      TgPutText(trials, "gap", worst->ladders[regime].formula);
    }
}

/* An order whose winner is short of its digits is the last. */
TgStatus TgStudyTighten(TgStudy *study, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !result) return TgRefuseNull();
  TgStatus status = TgStudyBeginTogether(study, TG_FOR_TIGHTEN, TG_NEEDS_WALLS);
  if (status) return status;
  const TgProblem *const problem = &study->problem;
  MPI_Comm comm = MPI_COMM_NULL;
  *result = TgResultCreate();
  status = TgStudyStartMpi(study, &comm);
  for (int i = 0; !status && i < problem->asked.orders.count; i++) {
    TgWorstCase worst;
    status = TgFindWorstCase(comm, problem->asked.effort, problem->asked.max_eps,
                             problem->asked.orders.values[i], &worst);
    if (!status || status == TG_INACCURATE) AddWorstCase(*result, &worst);
  }
  return TgResultFinish(result, TgStudyEnd(study, status));
}
