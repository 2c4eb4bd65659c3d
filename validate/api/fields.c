/* A solution at points, and the shape gradients. */
#include <stdlib.h>
#include <string.h>

#include "base/progress.h"
#include "expansion/series.h"
#include "validate/api/arguments.h"
#include "validate/api/result.h"
#include "validate/api/shared_rows.h"
#include "validate/api/study.h"
#include "validate/gradient.h"
#include "validate/solution_state.h"
#include "validate/stream_function.h"

/* Sampling can be cancelled between batches of this many points. */
enum { POINTS_AT_ONCE = 8192 };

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
    TgNameFields(row, channel, x, s, batch->errors[i * orders + (size_t)wanted]);
    return;
  }
  TgNameFields(row, channel, x, s, (TgFields){at->u, at->v, at->omega, at->p});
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
  if (!status) status = TgCheckCount(count, TG_MOST_POINTS);
  status = TgSolutionAgree(solution, status ? status : TgResultBegin(result, &row));
  for (size_t first = 0; first < count && !status; first += POINTS_AT_ONCE)
    status = AddBatch(solution, wanted, count - first < POINTS_AT_ONCE ? count - first : POINTS_AT_ONCE,
                      x + first, s + first, batch, result);
  free(batch);
  return TgResultFinish(result, status);
}

static TgStatus AddGradient(const TgGradient *gradient, TgResult **result)
{
  TgNamedRow row = {0};
  TgStatus status = TG_OK;
  for (size_t i = 0; i < gradient->count && !status; i++) {
    const TgGradientNode node = gradient->nodes[i];
    TgNameNumber(&row, "x", node.x);
    TgNameNumber(&row, "Q", node.weight * node.Q);
    TgNameNumber(&row, "dp", node.weight * node.dp);
    TgNameNumber(&row, "drag", i ? node.weight * node.drag : gradient->drag_at_start);
    TgNameNumber(&row, "Q_density", node.Q);
    TgNameNumber(&row, "dp_density", node.dp);
    TgNameNumber(&row, "drag_density", node.drag);
    status = TgResultAppend(result, &row);
  }
  return status;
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
