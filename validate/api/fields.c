/* A solution and the terms at points, and the shape gradients. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/progress.h"
#include "expansion/series.h"
#include "geometry/channel.h"
#include "validate/api/arguments.h"
#include "validate/api/result.h"
#include "validate/api/study.h"
#include "validate/columns.h"
#include "validate/flow/gradient.h"
#include "validate/flow/sections.h"
#include "validate/solve/solution.h"

/* Sampling can be cancelled between batches of this many points. */
enum { POINTS_AT_ONCE = 8192 };
/* A term with a larger relative error gets a warning. */
static const double NOTABLE_ROUND_OFF = 1e-10;

typedef struct {
  TgFlowPoint flow[POINTS_AT_ONCE];
  double psi[POINTS_AT_ONCE];
  TgFields errors[]; /* [POINTS_AT_ONCE][the wanted orders] */
} Batch;

/* wanted is the place of an order among those that were asked for, or TG_WHOLE_FLOW. */
static void NamePoint(TgNamedRow *row, const TgSolution *solution, int wanted, const Batch *batch, size_t i,
                      double x, double s)
{
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  const TgFlowPoint *const at = &batch->flow[i];
  const size_t orders = (size_t)(solution->order_count - solution->first_wanted);
  if (wanted != TG_WHOLE_FLOW) {
    TgNameFields(row, channel, x, s, -1, batch->errors[i * orders + (size_t)wanted]);
    return;
  }
  TgNameFields(row, channel, x, s, -1, (TgFields){at->u, at->v, at->omega, at->p});
  TgNameNumber(row, "psi", batch->psi[i]);
  TgNameNumber(row, "tau", at->tau);
  TgNameNumber(row, "gamma", at->gamma);
}

static TgStatus AddBatch(const TgSolution *solution, int wanted, size_t count, const double *x,
                         const double *s, Batch *batch, TgResult **result)
{
  TgStatus status =
      TgSolutionSampleAll(solution, count, x, s, batch->flow, wanted == TG_WHOLE_FLOW ? NULL : batch->errors);
  if (!status && wanted == TG_WHOLE_FLOW)
    status = TgSolutionStreamFunction(solution, count, x, s, batch->psi);
  if (status) return status;
  TgNamedRow row = {0};
  for (size_t i = 0; i < count && !status; i++) {
    NamePoint(&row, solution, wanted, batch, i, x[i], s[i]);
    status = TgResultAppend(result, &row);
  }
  return TgSolutionAgree(solution, status ? status : TgProgressPoll());
}

static TgStatus FindOrder(const TgSolution *solution, int order, int *wanted)
{
  *wanted = TG_WHOLE_FLOW;
  for (int i = solution->first_wanted; i < solution->order_count; i++)
    if (solution->orders[i] == order) *wanted = i - solution->first_wanted;
  if (order == TG_WHOLE_FLOW || *wanted != TG_WHOLE_FLOW) return TG_OK;
  return TgFail(TG_BAD_INPUT, "order %d was not among the orders of the solve", order);
}

TgStatus TgSolutionFields(const TgSolution *solution, int order, size_t count, const double *x,
                          const double *s, TgResult **result)
{
  if (result) *result = NULL;
  if (!solution || !x || !s || !result) return TgRefuseNull();
  int wanted = 0;
  Batch *const batch =
      calloc(1, sizeof *batch + (size_t)solution->order_count * POINTS_AT_ONCE * sizeof(TgFields));
  TgStatus status = batch ? FindOrder(solution, order, &wanted) : TgOutOfMemory();
  TgNamedRow row = {0};
  if (!status) NamePoint(&row, solution, wanted, batch, 0, 0, 0);
  if (!status) status = TgCheckCount(count, TG_MOST_VALUES);
  status = TgSolutionAgree(solution, status ? status : TgResultBegin(result, &row));
  for (size_t first = 0; first < count && !status; first += POINTS_AT_ONCE)
    status = AddBatch(solution, wanted, count - first < POINTS_AT_ONCE ? count - first : POINTS_AT_ONCE,
                      x + first, s + first, batch, result);
  free(batch);
  return TgResultFinish(result, status);
}

/* Of every order, all come from the highest's table. */
static TgStatus TermsOf(TgStudy *study, int order, int *last, const TgTerms **terms)
{
  TgSeries *const series = study->problem.series;
  *last = order;
  TgStatus status = order == TG_EVERY_ORDER ? TgReadMaxOrder(study->request, &study->problem, last)
                                            : TgSeriesTerm(series, order, 0, 0, &(TgFields){0});
  if (!status && *last > 0 && TgChannelHasCorners(&study->problem.channel))
    status = TgFail(TG_BAD_INPUT, "order %d: on walls with corners the series has order 0 alone", order);
  if (!status) status = TgSeriesTerms(series, *last, terms);
  if (status) return status;
  const TgTerm *const term = (*terms)->term;
  int worst = order == TG_EVERY_ORDER ? 0 : order / 2;
  for (int k = worst + 1; 2 * k <= *last; k++)
    if (term[k].resolution_error > term[worst].resolution_error) worst = k;
  if (term[worst].resolution_error <= NOTABLE_ROUND_OFF) return TG_OK;
  TgSetLastError("round-off leaves the term of order %d uncertain by %.0e of its rms", 2 * worst,
                 term[worst].resolution_error);
  TgStudyRemark(study, TgLastError());
  return TG_OK;
}

TgStatus TgStudyTerm(TgStudy *study, int order, size_t count, const double *x, const double *s,
                     TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !x || !s || !result) return TgRefuseNull();
  const bool is_every = order == TG_EVERY_ORDER;
  TgStatus status = TgCheckCount(count, TG_MOST_VALUES / (is_every ? TG_MOST_ORDERS : 1));
  if (!status) status = TgStudyBegin(study, &tg_series_request);
  if (status) return status;
  const TgProblem *const problem = &study->problem;
  const TgTerms *terms = NULL;
  int last = 0;
  TgNamedRow row = {0};
  TgFields term = {0};
  TgNameFields(&row, &problem->channel, 0, 0, is_every ? 0 : -1, term);
  status = TermsOf(study, order, &last, &terms);
  if (!status) status = TgResultBegin(result, &row);
  for (size_t i = 0; i < count && !status; i++)
    for (int each = is_every ? 0 : order; each <= last && !status; each += 2) {
      status = TgSeriesTermFromTable(problem->series, terms, each, x[i], s[i], &term);
      if (!status) TgNameFields(&row, &problem->channel, x[i], s[i], is_every ? each : -1, term);
      if (!status) status = TgResultAppend(result, &row);
      if (!status) status = TgProgressPoll();
    }
  return TgResultFinish(result, TgStudyEnd(study, status));
}

/* A drag that is not known has no columns, so that asking for it is an error. */
static TgStatus AddGradient(const TgGradient *gradient, TgResult **result)
{
  const bool has_drag = !isnan(gradient->nodes[0].drag);
  TgNamedRow row = {0};
  TgStatus status = TG_OK;
  for (size_t i = 0; i < gradient->count && !status; i++) {
    const TgGradientNode node = gradient->nodes[i];
    TgNameNumber(&row, "x", node.x);
    TgNameNumber(&row, "Q", node.weight * node.Q);
    TgNameNumber(&row, "dp", node.weight * node.dp);
    if (has_drag) TgNameNumber(&row, "drag", node.weight * node.drag);
    TgNameNumber(&row, "Q_density", node.Q);
    TgNameNumber(&row, "dp_density", node.dp);
    if (has_drag) TgNameNumber(&row, "drag_density", node.drag);
    status = TgResultAppend(result, &row);
  }
  if (status || has_drag) return status;
  return TgResultNote(
      *result, "Between two curved walls, the gradient of the Stokes drag needs both to be smooth; round the "
               "other wall's corners, or take Reynolds' gradient.");
}

static TgStatus TabulateGradient(TgSeries *series, const TgSolution *solution, const char *wall,
                                 TgResult **result)
{
  if (strcmp(wall, "top") != 0 && strcmp(wall, "bottom") != 0)
    return TgFail(TG_BAD_INPUT, "wall %.60s: must be top or bottom", wall);
  TgGradient gradient;
  const TgStatus accuracy = TgShapeGradient(series, solution, !strcmp(wall, "top"), &gradient);
  const TgStatus status = accuracy && accuracy != TG_INACCURATE ? accuracy : AddGradient(&gradient, result);
  free(gradient.nodes);
  return TgResultFinish(result, status ? status : accuracy);
}

TgStatus TgSolutionGradient(const TgSolution *solution, const char *wall, TgResult **result)
{
  if (result) *result = NULL;
  return solution && wall && result ? TabulateGradient(solution->series, solution, wall, result)
                                    : TgRefuseNull();
}

TgStatus TgStudyGradient(TgStudy *study, const char *wall, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !wall || !result) return TgRefuseNull();
  const TgStatus status = TgStudyBegin(study, &tg_drive_request);
  return status ? status : TgStudyEnd(study, TabulateGradient(study->problem.series, NULL, wall, result));
}
