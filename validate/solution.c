#include "validate/solution.h"

#include "base/status.h"
#include "validate/solution_state.h"

#include <math.h>
#include <stdlib.h>

const char *TgMethodName(TgMethod method)
{
  static const char *const NAMES[] = {"auto", "direct", "defect", "series", "ritz"};
  return NAMES[method];
}

TgSummary TgSolutionSummary(const TgSolution *solution)
{
  if (solution) return solution->summary;
  TgSetLastError("TgSolutionSummary: the solution is NULL");
  return (TgSummary){NAN, NAN, NAN, NAN, NAN, NAN, .series_order = -1};
}

const TgIntervals *TgSolutionIntervals(const TgSolution *solution)
{
  return solution->has_intervals ? &solution->intervals : NULL;
}

const TgMesh *TgSolutionMesh(const TgSolution *solution)
{
  return solution->mesh;
}

TgStatus TgSolutionErrors(const TgSolution *solution, int order, TgErrors *errors)
{
  if (!solution || !errors)
    return TgFail(TG_BAD_INPUT, "TgSolutionErrors: the solution or the place for the errors is NULL");
  for (int i = solution->first_wanted; i < solution->order_count; i++)
    if (solution->orders[i] == order) {
      *errors = solution->errors[i];
      return TG_OK;
    }
  return TgFail(TG_BAD_INPUT, "order %d was not among the orders of the settings", order);
}

TgStatus TgCheckPoint(double x, double s)
{
  if (isfinite(x) && s > -1e-12 && s < 1 + 1e-12) return TG_OK;
  return TgFail(TG_BAD_INPUT, "the point x = %g, s = %g is outside the gap, where 0 <= s <= 1", x, s);
}

static TgStatus WrapPoints(size_t count, const double *x, const double *s, double *wrapped)
{
  for (size_t i = 0; i < count; i++) {
    const TgStatus status = TgCheckPoint(x[i], s[i]);
    if (status) return status;
    wrapped[i] = fmin(x[i] - floor(x[i]), nextafter(1, 0));
  }
  return TG_OK;
}

/* Keeps the errors of the orders that were asked for. Pressure falls by dp in each period before the point.
 */
static void Unwrap(const TgSolution *solution, double periods, const TgFields *all, TgFields *errors)
{
  for (int i = solution->first_wanted; i < solution->order_count; i++, errors++) {
    *errors = all[i];
    errors->p -= periods * solution->dp_errors[i];
  }
}

TgStatus TgSolutionSampleAll(const TgSolution *solution, size_t count, const double *x, const double *s,
                             TgFlowPoint *flow, TgFields *errors)
{
  const size_t orders = (size_t)solution->order_count, wanted = orders - (size_t)solution->first_wanted;
  double *const wrapped = calloc(count + 1, sizeof *wrapped);
  TgFields *const all = errors && wanted ? calloc(count + 1, orders * sizeof *all) : NULL;
  const bool has_room = wrapped && (all || !errors || !wanted);
  TgStatus status = TgSolutionAgree(solution, has_room ? WrapPoints(count, x, s, wrapped) : TgOutOfMemory());
  if (!status) status = solution->backend->sample(solution, count, wrapped, s, flow, all);
  for (size_t i = 0; i < count && !status; i++) {
    flow[i].p -= floor(x[i]) * solution->dp;
    if (all) Unwrap(solution, floor(x[i]), all + i * orders, errors + i * wanted);
  }
  free(wrapped);
  free(all);
  return status;
}

TgStatus TgSolutionSample(const TgSolution *solution, size_t count, const double *x, const double *s,
                          TgFields *fields)
{
  if (!solution || (count && (!x || !s || !fields)))
    return TgFail(TG_BAD_INPUT, "TgSolutionSample: the solution or one of the arrays is NULL");
  TgFlowPoint *const flow = calloc(count ? count : 1, sizeof *flow);
  TgStatus status = TgSolutionAgree(solution, flow ? TG_OK : TgOutOfMemory());
  if (!status) status = TgSolutionSampleAll(solution, count, x, s, flow, NULL);
  for (size_t i = 0; i < count && !status; i++)
    fields[i] = (TgFields){flow[i].u, flow[i].v, flow[i].omega, flow[i].p};
  free(flow);
  return status;
}
