/* The public header's solve. Its structs never change, so they are converted here and used nowhere inside. */
#include <math.h>
#include <stdlib.h>

#include "validate/solve/solution.h"

TgStatus TgSolve(MPI_Comm comm, TgSeries *series, double eps, const TgSettings *settings,
                 TgSolution **solution)
{
  if (solution) *solution = NULL;
  if (!solution || !series)
    return TgFail(TG_BAD_INPUT, "TgSolve: the series or the place for the solution is NULL");
  const TgSettings given = settings ? *settings : (TgSettings){0};
  const bool has_ranks = TgMpiIsRunning() && comm != MPI_COMM_NULL;
  if (!has_ranks && given.method != TG_METHOD_RITZ)
    return TgFail(TG_BAD_INPUT, "TgSolve: %s",
                  TgMpiIsRunning() ? "the communicator is MPI_COMM_NULL"
                                   : "MPI is not running; call MPI_Init first");
  const TgSolveSettings own = {given.orders, given.order_count, given.method, given.goal,
                               given.digits, given.across,      given.along,  .mesh_file = given.mesh_file};
  return TgSolveFlow(has_ranks ? comm : MPI_COMM_NULL, series, eps, &own, solution);
}

TgSummary TgSolutionSummary(const TgSolution *solution)
{
  if (!solution) {
    TgSetLastError("TgSolutionSummary: the solution is NULL");
    return (TgSummary){NAN, NAN, NAN, NAN, NAN, NAN, .series_order = -1};
  }
  const TgFlowSummary own = solution->summary;
  return (TgSummary){own.Q,        own.omega_norm, own.p_norm,       own.shear_bottom, own.flux_spread,
                     own.fe_error, own.method,     own.series_order, own.across,       own.along,
                     own.unknowns, own.iterations, own.seconds};
}

TgStatus TgSolutionErrors(const TgSolution *solution, int order, TgErrors *errors)
{
  if (!solution || !errors)
    return TgFail(TG_BAD_INPUT, "TgSolutionErrors: the solution or the place for the errors is NULL");
  TgOrderErrors own;
  const TgStatus status = TgSolutionOrder(solution, order, &own);
  if (!status) *errors = (TgErrors){own.order, own.u, own.omega, own.p, own.Q, own.fe_error};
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
