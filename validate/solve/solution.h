/* One Stokes flow: how to size it, solve for it and sample it. The public header's TgSolve and its structs
 * are these, converted in frozen.c. */
#ifndef TG_VALIDATE_SOLVE_SOLUTION_H
#define TG_VALIDATE_SOLVE_SOLUTION_H

#include "base/parallel/parallel.h"
#include "meshes/mesh.h"
#include "text/status.h"
#include "text/units.h"
#include "validate/solve/intervals.h"

/* An estimate is honest if the truth is within this many times it. */
enum { TG_ESTIMATE_SLACK = 3 };

/* The flow minus the series through one order. A norm that is infinite or undefined is NaN. */
typedef struct {
  int order;
  double u, omega, p; /* norms: (1, eps) for velocity, L2 for the others */
  double Q;
  double fe_error;    /* an estimate of the largest relative error of the three norms */
  double fe_estimate; /* that as the elements alone put it, if intervals have checked it; otherwise 0 */
  double dp;
  double p_moment; /* the integral of p x over the fluid */
} TgOrderErrors;

typedef struct {
  double Q, omega_norm, p_norm;
  double shear_bottom; /* the mean of u_y on the lower wall */
  double flux_spread;  /* largest minus smallest flux over cross sections */
  double fe_error;     /* an estimate of the largest relative rms error of u, v, omega and p */
  TgMethod method;
  int series_order;  /* of the series that the defect is added to; -1 for none */
  int across, along; /* of the finest mesh; 0 if it is unstructured or there is none */
  int64_t unknowns;
  int iterations; /* of the first CG solve on the finest mesh */
  double seconds;
  double dp, p_moment;
} TgFlowSummary;

/* The six fields in the paper's variables: tau = u_y + eps^2 v_x and gamma = eps (v_y - u_x). */
typedef struct {
  double u, v, omega, p, tau, gamma;
} TgFlowPoint;

/* A way to find the flow. Its calls are collective over the solution's communicator. */
typedef struct {
  /* Sets the solution's state and results, all but summary.seconds. They are whole also on TG_INACCURATE. The
   * settings' orders start with 0. */
  TgStatus (*solve)(const TgSolveSettings *settings, const TgRoute *route, TgSolution *solution);
  /* As TgSolutionSampleAll, for 0 <= x < 1, with errors for each of the solution's orders. */
  TgStatus (*sample)(const TgSolution *solution, size_t count, const double *x, const double *s,
                     TgFlowPoint *flow, TgFields *errors);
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

  const TgMesh *mesh; /* the finest, whole on every rank; NULL for TG_METHOD_SERIES and TG_METHOD_RITZ */
  /* Without a graded mesh: panels on which the flow is smooth in x, with breaks from 0 to 1. */
  int panel_count;
  const double *breaks;
  double graded_drag; /* with one: the drag on the lower wall, from the elements */
  TgFlowSummary summary;
  TgOrderErrors errors[TG_MOST_ORDERS];
  TgSolution *stokes; /* with inertia: the flow without it; otherwise NULL */
  bool has_intervals;
  TgIntervals intervals; /* of the orders that were asked for */
};

/* Least-squares elements, for the flow or for its defect; and the primal-dual solve of ritz/. */
extern const TgBackend tg_element_backend, tg_ritz_backend;

/* ---- Before any long work. Not collective ---- */

typedef struct {
  TgMethod method;
  int across, along; /* of the finest mesh: exact if the settings fix it, otherwise a guess */
  int64_t unknowns;
  double bytes;      /* over all ranks of the solve */
  double rank_bytes; /* the part of that which every rank needs for itself */
} TgForecast;

/* TG_BAD_INPUT for settings that TgSolveFlow would refuse on that many ranks, such as a mesh that cannot fit
 * in memory. *forecast is filled in even then, if only the size is at fault. */
TgStatus TgSolveForecast(TgSeries *series, double eps, const TgSolveSettings *settings, int ranks,
                         TgForecast *forecast);

/* Runs the solver on a tiny mesh, on this rank alone, so that PETSc reads every option that applies to it and
 * rejects bad values. Monitors and viewers print for this solve too. */
TgStatus TgSolverCheckOptions(void);

/* The graded mesh that the settings fix, or the one that refinement starts from. TG_BAD_INPUT if it has more
 * than about `most` triangles. The caller destroys *mesh. */
TgStatus TgGradedMesh(const TgChannel *channel, double eps, const TgSolveSettings *settings, double most,
                      TgMesh **mesh);

/* ---- The solve ---- */

/* Collective. With MPI_COMM_NULL it solves in this process alone, and starts MPI only if it takes finite
 * elements. On TG_OK and on TG_INACCURATE the caller destroys *solution. */
TgStatus TgSolveFlow(MPI_Comm comm, TgSeries *series, double eps, const TgSolveSettings *settings,
                     TgSolution **solution);

/* The errors of one of the orders that were asked for. */
TgStatus TgSolutionOrder(const TgSolution *solution, int order, TgOrderErrors *errors);

/* The flow at points (x, s). Collective: every rank passes the same points and gets all the values. Unless
 * NULL, errors[point * order_count + i] is flow minus the series of the settings' i-th order, formed without
 * cancellation. Points that share an x are cheapest side by side. */
TgStatus TgSolutionSampleAll(const TgSolution *solution, size_t count, const double *x, const double *s,
                             TgFlowPoint *flow, TgFields *errors);

/* Of the settings' orders; NULL where there are none. The solution owns them. */
const TgIntervals *TgSolutionIntervals(const TgSolution *solution);

/* Refuses a point that cannot be sampled. */
TgStatus TgCheckPoint(double x, double s);

/* As TgAgree, also without MPI. */
static inline TgStatus TgSolutionAgree(const TgSolution *solution, TgStatus status)
{
  const TgStatus first = solution->comm == MPI_COMM_NULL || TgMpiIsRunning()
                             ? TgAgree(solution->comm, status)
                             : TgFail(TG_BAD_INPUT, "this solution needs MPI, which has been ended");
  return first ? first : status;
}

#endif
