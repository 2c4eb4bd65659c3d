#include "validate/solution.h"

#include "base/status.h"
#include "expansion/series.h"
#include "fem/collective.h"
#include "validate/solution_state.h"

#include <math.h>
#include <stdlib.h>

const char *TgMethodName(TgMethod method)
{
  static const char *const NAMES[] = {"auto", "direct", "defect", "series"};
  return NAMES[method];
}

TgSummary TgSolutionSummary(const TgSolution *solution)
{
  return solution->summary;
}

const TgMesh *TgSolutionMesh(const TgSolution *solution)
{
  return solution->level.mesh;
}

TgStatus TgSolutionErrors(const TgSolution *solution, int order, TgErrors *errors)
{
  for (int i = 0; i < solution->plan.order_count; i++)
    if (solution->plan.orders[i] == order) {
      *errors = solution->level.norms.errors[i];
      errors->fe_error = TgEstimateTotal(&solution->estimate, i + 1);
      return TG_OK;
    }
  return TgFail(TG_BAD_INPUT, "order %d was not among the orders of the settings", order);
}

static void SamplePoint(const TgSolution *solution, double x, double s, const TgState *fe, TgFlowPoint *flow,
                        TgFields *errors)
{
  const TgDifferences *const differences = &solution->differences;
  TgBlendGroup rows[TG_MOST_ROWS];
  TgDifferencesEvaluate(differences, x, 1, &s, fe, rows);
  for (int row = 0; row < (errors ? differences->rows : 1); row++) {
    const double *const at = rows[row].at;
    const double unit = row && TgSeriesIsExact(solution->plan.series) ? 0 : (double)differences->scales[row];
    const TgFields fields = {unit * at[TG_U], unit * at[TG_V] / solution->plan.eps, unit * at[TG_OMEGA_ERR],
                             unit * at[TG_P]};
    if (row) errors[row - 1] = fields;
    else
      *flow =
          (TgFlowPoint){fields.u, fields.v, fields.omega, fields.p, unit * at[TG_TAU], unit * at[TG_GAMMA]};
  }
}

static TgStatus WrapPoints(size_t count, const double *x, const double *s, double *wrapped)
{
  for (size_t i = 0; i < count; i++) {
    if (!isfinite(x[i]) || !(s[i] > -1e-12 && s[i] < 1 + 1e-12))
      return TgFail(TG_BAD_INPUT, "the point x = %g, s = %g is outside the gap, where 0 <= s <= 1", x[i],
                    s[i]);
    wrapped[i] = x[i] - floor(x[i]);
  }
  return TG_OK;
}

TgStatus TgSolutionSampleAll(const TgSolution *solution, size_t count, const double *x, const double *s,
                             TgFlowPoint *flow, TgFields *errors)
{
  double *const wrapped = calloc(count + 1, sizeof *wrapped);
  TgState *const fe = calloc(count + 1, sizeof *fe);
  TgStatus status =
      TgAgree(solution->comm, wrapped && fe ? WrapPoints(count, x, s, wrapped) : TgOutOfMemory());
  if (!status && solution->level.flow) status = TgFlowEvaluate(solution->level.flow, count, wrapped, s, fe);
  for (size_t i = 0; i < count && !status; i++)
    SamplePoint(solution, wrapped[i], s[i], &fe[i], &flow[i],
                errors ? errors + i * (size_t)solution->plan.order_count : NULL);
  free(wrapped);
  free(fe);
  return status;
}

TgStatus TgSolutionSample(const TgSolution *solution, size_t count, const double *x, const double *s,
                          TgFields *fields)
{
  TgFlowPoint *const flow = calloc(count + 1, sizeof *flow);
  TgStatus status = TgAgree(solution->comm, flow ? TG_OK : TgOutOfMemory());
  if (!status) status = TgSolutionSampleAll(solution, count, x, s, flow, NULL);
  for (size_t i = 0; i < count && !status; i++)
    fields[i] = (TgFields){flow[i].u, flow[i].v, flow[i].omega, flow[i].p};
  free(flow);
  return status;
}
