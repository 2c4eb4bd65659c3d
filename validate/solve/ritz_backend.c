/* The flow from the Ritz solve. It needs no MPI; where there are several ranks, each solves for itself. */
#include <stdlib.h>

#include "base/status.h"
#include "expansion/series.h"
#include "validate/solve/solution.h"

/* Sampling goes through a buffer of this many points. */
enum { POINTS_AT_ONCE = 1024 };

static void Summarize(const TgEnclosedFlow *flow, TgSolution *solution)
{
  const TgRitzRow *const whole = &flow->rows[0];
  solution->panel_count = TgRitzGetState(flow->ritz).panels;
  solution->breaks = TgRitzBreaks(flow->ritz);
  solution->summary = (TgFlowSummary){.Q = (double)whole->value[TG_RITZ_Q],
                                      .omega_norm = (double)whole->value[TG_RITZ_OMEGA],
                                      .p_norm = (double)whole->value[TG_RITZ_P],
                                      .shear_bottom = (double)whole->shear_bottom,
                                      .fe_error = TgEnclosedError(flow, 0),
                                      .method = TG_METHOD_RITZ,
                                      .series_order = flow->start_order < 0 ? -1 : flow->start_order,
                                      .unknowns = TgRitzGetState(flow->ritz).unknowns,
                                      .dp = (double)whole->value[TG_RITZ_DP],
                                      .p_moment = (double)whole->p_moment};
  for (int i = 0; i < solution->order_count; i++) {
    const int row = 1 + i;
    const long double *const value = flow->rows[row].value;
    solution->errors[i] = (TgOrderErrors){.order = solution->orders[i],
                                          .u = (double)value[TG_RITZ_VELOCITY],
                                          .omega = (double)value[TG_RITZ_OMEGA],
                                          .p = (double)value[TG_RITZ_P],
                                          .Q = (double)value[TG_RITZ_Q],
                                          .fe_error = TgEnclosedError(flow, row),
                                          .dp = (double)value[TG_RITZ_DP],
                                          .p_moment = (double)flow->rows[row].p_moment};
  }
}

static TgStatus Solve(const TgSolveSettings *settings, const TgRoute *route, TgSolution *solution)
{
  (void)route;
  TgEnclosedFlow *const flow = solution->state = calloc(1, sizeof *flow);
  const TgEnclosureRequest request = {solution->series, solution->eps,          solution->order_count,
                                      solution->orders, solution->first_wanted, settings->goal,
                                      solution->digits};
  const TgStatus own = flow ? TgEncloseFlow(&request, flow) : TgOutOfMemory();
  const TgStatus failed = TgSolutionAgree(solution, own == TG_INACCURATE ? TG_OK : own);
  if (failed) return failed;
  Summarize(flow, solution);
  TgEnclosedIntervals(&request, flow, &solution->intervals);
  solution->has_intervals = true;
  return TgSolutionAgree(solution, own);
}

static TgFields FieldsOf(const TgRitzPoint *at)
{
  return (TgFields){at->psi_y, 0 - at->psi_x, at->omega, at->p};
}

static void KeepPoint(const TgSolution *solution, const TgRitzPoint *rows, TgFlowPoint *flow,
                      TgFields *errors)
{
  const double eps = solution->eps;
  const TgFields f = FieldsOf(rows);
  *flow = (TgFlowPoint){.u = f.u,
                        .v = f.v,
                        .omega = f.omega,
                        .p = f.p,
                        .tau = rows->psi_yy - eps * eps * rows->psi_xx,
                        .gamma = -2 * eps * rows->psi_xy};
  for (int i = 0; errors && i < solution->order_count; i++)
    errors[i] = TgSeriesIsExact(solution->series) ? (TgFields){0} : FieldsOf(rows + 1 + i);
}

static TgStatus Sample(const TgSolution *solution, size_t count, const double *x, const double *s,
                       TgFlowPoint *flow, TgFields *errors)
{
  const TgEnclosedFlow *const enclosed = solution->state;
  const size_t orders = (size_t)solution->order_count;
  const int rows = errors ? 1 + solution->order_count : 1;
  TgRitzPoint *const values = malloc(POINTS_AT_ONCE * (size_t)rows * sizeof *values);
  TgStatus status = values ? TG_OK : TgOutOfMemory();
  for (size_t i = 0; i < count && !status; i++) {
    const size_t j = i % POINTS_AT_ONCE;
    if (j == 0)
      status = TgRitzSample(enclosed->ritz, count - i < POINTS_AT_ONCE ? count - i : POINTS_AT_ONCE, x + i,
                            s + i, rows, values);
    if (!status)
      KeepPoint(solution, values + j * (size_t)rows, flow + i, errors ? errors + i * orders : NULL);
  }
  free(values);
  return TgSolutionAgree(solution, status);
}

static void Destroy(void *state)
{
  if (state) TgRitzDestroy(((TgEnclosedFlow *)state)->ritz);
  free(state);
}

const TgBackend tg_ritz_backend = {.solve = Solve, .sample = Sample, .destroy = Destroy};
