/* TgSolve: checks the request, and hands it to the backend that suits it. */
#include <math.h>
#include <stdlib.h>

#include "base/parallel/parallel.h"
#include "base/progress.h"
#include "base/status.h"
#include "expansion/series.h"
#include "geometry/channel.h"
#include "validate/settings.h"
#include "validate/solution_state.h"

/* The settings as a backend gets them. They point into the solution. */
static TgSettings AddReynolds(const TgSettings *settings, TgSolution *solution)
{
  solution->first_wanted = settings->order_count == 0 || settings->orders[0] != 0;
  solution->order_count = solution->first_wanted + settings->order_count;
  for (int i = 0; i < settings->order_count; i++)
    solution->orders[solution->first_wanted + i] = settings->orders[i];
  TgSettings whole = *settings;
  whole.orders = solution->orders;
  whole.order_count = solution->order_count;
  if (settings->order_count == 0) whole.goal = TG_GOAL_FIELDS;
  return whole;
}

static TgStatus CheckRange(const TgSolution *solution)
{
  const TgSummary *const summary = &solution->summary;
  if (!isfinite(summary->Q + solution->dp + summary->omega_norm + summary->p_norm + summary->fe_error))
    return TgFail(TG_FAILED, "eps = %g: the flow is outside the range of doubles", solution->eps);
  const bool has_norms = !TgChannelHasCorners(TgSeriesChannel(solution->series));
  for (int i = 0; i < solution->order_count && has_norms; i++) {
    const TgErrors *const errors = &solution->errors[i];
    if (!isfinite(errors->u + errors->omega + errors->p + errors->Q + errors->fe_error))
      return TgFail(TG_FAILED,
                    "eps = %g: the error of order %d is outside the range of doubles; ask for lower orders",
                    solution->eps, errors->order);
  }
  return TG_OK;
}

/* A clock that stands while Gmsh loads: that is the start of a process, and longer than most solves. */
static double Now(void)
{
  return TgClockSeconds() - TgMeshLoadingSeconds();
}

static TgStatus Run(const TgSettings *settings, TgSolution *solution)
{
  const double start = Now();
  const TgSettings whole = AddReynolds(settings, solution);
  solution->backend = settings->method == TG_METHOD_RITZ ? &tg_ritz_backend : &tg_element_backend;
  const TgStatus status = solution->backend->solve(&whole, solution);
  if (status && status != TG_INACCURATE) return status;
  solution->summary.seconds = Now() - start;
  if (solution->comm != MPI_COMM_NULL)
    MPI_Bcast(&solution->summary.seconds, 1, MPI_DOUBLE, 0, solution->comm);
  return CheckRange(solution) ? TG_FAILED : status;
}

TgStatus TgSolve(MPI_Comm comm, TgSeries *series, double eps, const TgSettings *settings,
                 TgSolution **solution)
{
  static const TgSettings DEFAULTS = {0};
  if (solution) *solution = NULL;
  if (!solution || !series)
    return TgFail(TG_BAD_INPUT, "TgSolve: the series or the place for the solution is NULL");
  if (!settings) settings = &DEFAULTS;
  const bool has_ranks = TgMpiIsRunning() && comm != MPI_COMM_NULL;
  if (!has_ranks && settings->method != TG_METHOD_RITZ)
    return TgFail(TG_BAD_INPUT, "TgSolve: %s",
                  TgMpiIsRunning() ? "the communicator is MPI_COMM_NULL"
                                   : "MPI is not running; call MPI_Init first");

  TgSolution *const result = malloc(sizeof *result);
  TgStatus status = result ? TgSettingsCheck(eps, settings) : TgOutOfMemory();
  if (has_ranks) status = TgAgree(comm, status);
  if (status) {
    free(result);
    return status;
  }
  *result = (TgSolution){.comm = MPI_COMM_NULL, .series = TgSeriesRetain(series), .eps = eps};
  result->digits = (int)lround(-log10(TgSettingsTolerance(settings)));
  if (has_ranks) MPI_Comm_dup(comm, &result->comm);
  status = Run(settings, result);
  if (status == TG_OK || status == TG_INACCURATE) *solution = result;
  else TgSolutionDestroy(result);
  return status;
}

void TgSolutionDestroy(TgSolution *solution)
{
  if (!solution || (solution->comm != MPI_COMM_NULL && !TgMpiIsRunning())) return;
  solution->backend->destroy(solution->state);
  if (solution->comm != MPI_COMM_NULL) MPI_Comm_free(&solution->comm);
  TgSeriesDestroy(solution->series);
  free(solution);
}
