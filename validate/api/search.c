#include "validate/api/search.h"

#include <limits.h>

#include "base/parallel/parallel.h"
#include "expansion/constants.h"
#include "validate/api/arguments.h"
#include "validate/api/result.h"
#include "validate/api/study.h"

const TgOption tg_search_options[] = {
    {"orders", "LIST", "0,2,4,10", "even truncation orders, up to 20"},
    {"seed", "N", "1", "of the random starting shapes"},
    {"modes", "N", "5", "Fourier modes of a gap, 1 to 16"},
    {"starts", "N", "16", "local searches for each order"},
    {"steps", "N", "50", "the most steps of a local search"},
    {"max_eps", "EPS", "4", "the largest eps to try, 0.01 to 10; the theorem's limit holds too"},
    {0}};

enum { MAX_SEARCH_ORDER = 20, MAX_STARTS = 60000, MAX_STEPS = 10000 };

TgStatus TgReadSearch(const TgOptions *options, TgSearch *search)
{
  TgOrders *orders = &search->orders;
  TgStatus status = TgOptionBlame(TgParseOrders(TgOptionText(options, "orders"), orders), "orders");
  if (!status && orders->values[orders->count - 1] > MAX_SEARCH_ORDER)
    status = TgFail(TG_BAD_INPUT, "-orders: tighten searches up to order %d", MAX_SEARCH_ORDER);
  if (!status) status = TgOptionInteger(options, "seed", 0, INT_MAX, &search->effort.seed);
  if (!status) status = TgOptionInteger(options, "modes", 1, TG_MAX_SHAPE_MODES, &search->effort.modes);
  if (!status) status = TgOptionInteger(options, "starts", 1, MAX_STARTS, &search->effort.starts);
  if (!status) status = TgOptionInteger(options, "steps", 1, MAX_STEPS, &search->effort.steps);
  if (!status) status = TgOptionPositive(options, "max_eps", &search->max_eps);
  if (!status && (search->max_eps < 0.01 || search->max_eps > 10))
    status = TgFail(TG_BAD_INPUT, "-max_eps %g: must be from 0.01 to 10", search->max_eps);
  return status;
}

static TgNamedRow TrialRow(const TgWorstCase *worst, TgRegime regime, TgTrial trial)
{
  const TgLadder *const ladder = &worst->ladders[regime];
  TgNamedRow row = {0};
  TgNameInteger(&row, "order", worst->order);
  TgNameText(&row, "regime", TgRegimeName(regime));
  TgNameNumber(&row, "eps", trial.eps);
  TgNameNumber(&row, "ratio", trial.bound / trial.err_u);
  TgNameNumber(&row, "bound", trial.bound);
  TgNameNumber(&row, "err_u", trial.err_u);
  TgNameNumber(&row, "fe_error", trial.fe_error);
  TgNameNumber(&row, "limit_ratio", ladder->limit_ratio);
  TgNameNumber(&row, "v0", ladder->speeds.bottom);
  TgNameNumber(&row, "v1", ladder->speeds.top);
  TgNameNumber(&row, "h_min", ladder->h_min);
  return row;
}

static TgStatus AddWorstCase(const TgWorstCase *worst, TgResult **result)
{
  const double rho = tg_universal_constants[worst->order / 2].rho;
  TgNamedRow row = TrialRow(worst, worst->regime, worst->winner);
  TgNameNumber(&row, "ratio_root", TgWorstRoot(worst));
  TgNameNumber(&row, "rho", rho);
  TgNameNumber(&row, "rho_limit", rho * TgWorstRoot(worst));
  TgNameInteger(&row, "unknowns", (double)worst->solve.unknowns);
  TgStatus status = TgResultAppendText(result, row, "gap", worst->ladders[worst->regime].formula);
  for (TgRegime regime = 0; regime < TG_REGIME_COUNT; regime++)
    for (int i = TG_LADDER_RUNGS - 1; i >= 0 && !status; i--)
      status = TgResultAppendText(TgResultPlace(*result, "trials"),
                                  TrialRow(worst, regime, worst->ladders[regime].trials[i]), "gap",
                                  worst->ladders[regime].formula);
  return status;
}

/* An order whose winner is short of its digits is the last. */
TgStatus TgStudyTighten(TgStudy *study, TgResult **result)
{
  static const TgRequest SEARCH = {{tg_eps_list_options, tg_search_options}, TG_NEEDS_WALLS};
  if (result) *result = NULL;
  if (!study || !result) return TgRefuseNull();
  TgStatus status = TgStudyBeginTogether(study, &SEARCH);
  if (status) return status;
  TgSearch search;
  MPI_Comm comm = MPI_COMM_NULL;
  status = TgReadSearch(study->request, &search);
  if (!status) status = TgStudyStartMpi(study, &comm);
  for (int i = 0; !status && i < search.orders.count; i++) {
    TgWorstCase worst;
    status = TgFindWorstCase(comm, search.effort, search.max_eps, search.orders.values[i], &worst);
    if ((!status || status == TG_INACCURATE) && TgAgree(comm, AddWorstCase(&worst, result)))
      status = TG_FAILED;
  }
  return TgResultFinish(result, TgStudyEnd(study, status));
}
