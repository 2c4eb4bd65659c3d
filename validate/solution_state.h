/* What a solution holds. solve.c sets the request, a backend finds the flow, and solution.c reads it. */
#ifndef TG_VALIDATE_SOLUTION_STATE_H
#define TG_VALIDATE_SOLUTION_STATE_H

#include "base/parallel/parallel.h"
#include "base/status.h"
#include "validate/intervals.h"
#include "validate/plan.h"
#include "validate/quantities.h"
#include "validate/solution.h"
#include "validate/units.h"

/* A way to find the flow. Its calls are collective over the solution's communicator. */
typedef struct {
  /* Sets the solution's state and results, all but summary.seconds. They are whole also on TG_INACCURATE. The
   * settings are checked, and their orders start with 0. */
  TgStatus (*solve)(const TgSettings *settings, TgSolution *solution);
  /* As TgSolutionSampleAll, for 0 <= x < 1, with errors for each of the solution's orders. */
  TgStatus (*sample)(const TgSolution *solution, size_t count, const double *x, const double *s,
                     TgFlowPoint *flow, TgFields *errors);
  /* Sets the flow's quantities on the lower wall; NULL for TgSampleWallQuantities on the series' panels. */
  TgStatus (*measure_wall)(const TgSolution *solution, TgQuantities *quantities);
  /* Takes the state, even that of a failed solve, or NULL. */
  void (*destroy)(void *state);
} TgBackend;

struct TgSolution {
  MPI_Comm comm; /* MPI_COMM_NULL where the backend needs no MPI */
  TgSeries *series;
  double eps;
  int order_count, orders[TG_MOST_ORDERS];
  int first_wanted; /* 1 if order 0 is there only because Reynolds is always compared; otherwise 0 */
  int digits;       /* that were asked for, or else the default */
  TgScales scales;  /* these two are a study's; otherwise 0 */
  double tolerance;
  const TgBackend *backend;
  void *state;

  const TgMesh *mesh; /* or NULL */
  TgSummary summary;
  double dp;
  TgErrors errors[TG_MOST_ORDERS];                /* NaN for a norm that is infinite or undefined */
  double dp_errors[TG_MOST_ORDERS];               /* the flow's dp minus the series' */
  double p_moment, error_moments[TG_MOST_ORDERS]; /* the integral of p x over the fluid; and of p's errors */
  double fe_estimates[TG_MOST_ORDERS];            /* as in TgCaseRow */
  bool has_intervals;
  TgIntervals intervals; /* of the orders that were asked for */
};

/* Least-squares elements on a mesh of rows and columns, for the flow or for its defect. */
extern const TgBackend tg_element_backend;
/* The primal-dual solve of ritz/, which also sets the intervals. */
extern const TgBackend tg_ritz_backend;

/* As TgAgree, also without MPI. */
static inline TgStatus TgSolutionAgree(const TgSolution *solution, TgStatus status)
{
  const TgStatus first = solution->comm == MPI_COMM_NULL || TgMpiIsRunning()
                             ? TgAgree(solution->comm, status)
                             : TgFail(TG_BAD_INPUT, "this solution needs MPI, which has been ended");
  return first ? first : status;
}

/* Integrates the samples on the lower wall over panels, with breaks[count + 1] from 0 to 1. */
TgStatus TgSampleWallQuantities(const TgSolution *solution, int count, const double *breaks,
                                TgQuantities *quantities);

#endif
