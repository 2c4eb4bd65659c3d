/* What a study gives without a mesh. */
#include <math.h>
#include <string.h>

#include "base/progress.h"
#include "expansion/constants.h"
#include "validate/answers.h"
#include "validate/api/arguments.h"
#include "validate/api/geometry_tables.h"
#include "validate/api/result.h"
#include "validate/api/shared_rows.h"
#include "validate/bound_columns.h"
#include "validate/columns.h"
#include "validate/enclosure.h"
#include "validate/guarantee.h"
#include "validate/order_advice.h"

static TgStatus TabulateEps(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  TgNamedRow row = {0};
  TgStatus status = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgNameNumber(&row, "eps", problem->eps.values[i]);
    TgNameFlag(&row, "is_own", problem->own_eps > 0 && !TgOptionGiven(study->request, "eps"));
    status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus TabulateConstants(TgStudy *study, TgResult **result)
{
  int max_order = 0;
  TgNamedRow row = {0};
  TgStatus status = TgOptionOrder(study->request, "max_order", &max_order);
  for (int k = 0; 2 * k <= max_order && !status; k++) {
    TgNameInteger(&row, "k", k);
    TgNameInteger(&row, "order", 2 * k);
    TgNameNumber(&row, "rho", tg_universal_constants[k].rho);
    TgNameNumber(&row, "theta", tg_universal_constants[k].theta);
    status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus TabulateFlux(TgStudy *study, TgResult **result)
{
  int max_order = 0;
  TgNamedRow row = {0};
  TgStatus status = TgReadMaxOrder(study->request, &study->problem, &max_order);
  for (int order = 0; order <= max_order && !status; order += 2) {
    TgFluxTerm term = {0};
    status = TgSeriesFluxTerm(study->problem.series, order, &term);
    TgNameFluxTerm(&row, order, term);
    if (!status) status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus AddQuantities(const TgProblem *problem, double eps, int order, TgNamedRow *row,
                              TgResult **result)
{
  TgQuantities quantities;
  const TgStatus status = TgSeriesQuantities(problem->series, eps, order, &quantities);
  if (status) return status;
  TgNameModel(row, order);
  TgNameQuantities(row, &problem->channel, &quantities);
  return TgResultAppend(result, row);
}

static TgStatus TabulateReynolds(TgStudy *study, TgResult **result)
{
  return AddQuantities(&study->problem, 1, 0, &(TgNamedRow){0}, result);
}

static TgStatus TabulateQuantities(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  TgNamedRow row = {0};
  TgStatus status = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++)
    for (int j = 0; j < problem->orders.count && !status; j++) {
      TgNameNumber(&row, "eps", problem->eps.values[i]);
      status = TgProgressPoll();
      if (!status)
        status = AddQuantities(problem, problem->eps.values[i], problem->orders.values[j], &row, result);
    }
  return status;
}

static TgStatus TabulateSi(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  TgStatus status = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++)
    status = TgResultAddReynoldsSi(result, problem->series, problem->scales, problem->eps.values[i]);
  return status;
}

static TgStatus TabulateBounds(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  int digits = 0;
  TgStatus status = TgOptionInteger(study->request, "digits", 1, TG_MOST_INTERVAL_DIGITS, &digits),
           accuracy = TG_OK;
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgBoundRows rows;
    status = TgBoundRowsCompute(problem->series, problem->eps.values[i], problem->orders.count,
                                problem->orders.values, digits, &rows);
    if (status == TG_INACCURATE) accuracy = status, status = TG_OK;
    if (!status && *rows.remark) memcpy(study->remark, rows.remark, sizeof rows.remark);
    for (int j = 0; j < problem->orders.count && !status; j++) {
      TgNamedRow row = {0};
      TgNameBoundRow(&row, &rows, j);
      status = TgResultAppend(result, &row);
    }
  }
  if (status || !*study->remark) return status;
  if (accuracy) return TgFail(accuracy, "%s", study->remark);
  TgProblemCaution(&study->problem, study->remark);
  return TG_OK;
}

static TgStatus TabulateVerdict(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  const TgOrders orders = TgOrdersToCompare(study->request, problem);
  TgStatus status = TgBlame(TgEnclosureCheck(problem->series), "-tolerance");
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgMeshFreeFlow flow;
    TgGuarantee guarantee;
    status = TgCompareWithoutMesh(problem->series, problem->eps.values[i], &orders, problem->tolerance, &flow,
                                  &guarantee);
    if (status) break;
    const TgVerdict verdict =
        TgJudge(&flow.comparison, &problem->channel.drive, flow.summary.fe_error, problem->tolerance);
    TgNamedRow row = {0};
    TgNameNumber(&row, "eps", problem->eps.values[i]);
    TgNameVerdict(&row, &verdict);
    TgNameGuarantee(&row, &guarantee);
    status = TgResultAppend(result, &row);
  }
  return status;
}

static TgStatus TabulateAdvice(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  if (problem->tolerance == 0) return TgFail(TG_BAD_INPUT, "advice needs -tolerance");
  if (TgToleranceIsRelative(study->request)) return TabulateVerdict(study, result);
  TgAdvice advice = {0};
  TgStatus status = TgBlame(TgEnclosureCheck(problem->series), "-tolerance");
  if (!status)
    status = TgAdviceCompute(problem->series, problem->tolerance, problem->eps.count, problem->eps.values,
                             &advice);
  for (int i = 0; i < problem->eps.count && !status; i++) {
    TgNamedRow row = {0};
    TgNameAdviceRow(&row, &advice, i);
    TgNameNumber(&row, "reynolds_eps", advice.reynolds_eps);
    status = TgResultAppend(result, &row);
  }
  TgAdviceClear(&advice);
  return status;
}

/* As bound takes them: with no defaults. */
static const TgOption INTERVAL_OPTIONS[] = {{"digits", "D", NULL, ""}, {"tolerance", "T", NULL, ""}, {0}};

static const TgRequest WALLS_TO_AN_ORDER = {{tg_eps_list_options, tg_max_order_options}, TG_NEEDS_WALLS};
static const TgRequest SERIES_TO_AN_ORDER = {{tg_eps_list_options, tg_max_order_options}, TG_NEEDS_DRIVE};
static const TgRequest EACH_EPS = {{tg_eps_list_options, tg_order_options, INTERVAL_OPTIONS}, TG_NEEDS_EPS};

static const struct {
  const char *name;
  const TgRequest *request;
  TgStatus (*make)(TgStudy *study, TgResult **result);
} TABLES[] = {{"geometry", &tg_drive_request, TgTabulateGeometry},
              {"radii", &WALLS_TO_AN_ORDER, TgTabulateRadii},
              {"fit", &tg_walls_request, TgTabulateFit},
              {"stations", &tg_walls_request, TgTabulateStations},
              {"constants", &WALLS_TO_AN_ORDER, TabulateConstants},
              {"eps", &EACH_EPS, TabulateEps},
              {"flux", &SERIES_TO_AN_ORDER, TabulateFlux},
              {"reynolds", &tg_drive_request, TabulateReynolds},
              {"quantities", &EACH_EPS, TabulateQuantities},
              {"si", &EACH_EPS, TabulateSi},
              {"bounds", &EACH_EPS, TabulateBounds},
              {"advice", &EACH_EPS, TabulateAdvice}};

TgStatus TgStudyTable(TgStudy *study, const char *name, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !name || !result) return TgRefuseNull();
  TgNamedRow names = {0};
  for (size_t i = 0; i < sizeof TABLES / sizeof *TABLES; i++) {
    TgNameNumber(&names, TABLES[i].name, 0);
    if (strcmp(TABLES[i].name, name) != 0) continue;
    const TgStatus status = TgStudyBegin(study, TABLES[i].request);
    return status ? status : TgResultFinish(result, TgStudyEnd(study, TABLES[i].make(study, result)));
  }
  return TgFail(TG_BAD_INPUT, "there is no table %.60s, but there are %.900s", name, TgHeaderOf(&names).text);
}

TgStatus TgStudyTerm(TgStudy *study, int order, size_t count, const double *x, const double *s,
                     TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !x || !s || !result) return TgRefuseNull();
  TgStatus status = TgCheckCount(count, TG_MOST_POINTS);
  if (!status) status = TgStudyBegin(study, &tg_drive_request);
  if (status) return status;
  const TgProblem *const problem = &study->problem;
  TgNamedRow row = {0};
  TgFields term = {0};
  status = TgSeriesTerm(problem->series, order, 0, 0, &term);
  TgNameFields(&row, &problem->channel, 0, 0, term);
  if (!status) status = TgResultBegin(result, &row);
  for (size_t i = 0; i < count && !status; i++) {
    status = TgSeriesTerm(problem->series, order, x[i], s[i], &term);
    if (!status) TgNameFields(&row, &problem->channel, x[i], s[i], term);
    if (!status) status = TgResultAppend(result, &row);
    if (!status) status = TgProgressPoll();
  }
  return TgResultFinish(result, TgStudyEnd(study, status));
}
