/* What the reports and the batches need of a solution, beyond thingap.h. */
#ifndef TG_VALIDATE_SOLUTION_H
#define TG_VALIDATE_SOLUTION_H

#include "meshes/mesh.h"
#include "validate/intervals.h"

/* The six fields in the paper's variables: tau = u_y + eps^2 v_x and gamma = eps (v_y - u_x). */
typedef struct {
  double u, v, omega, p, tau, gamma;
} TgFlowPoint;

/* As TgSolutionSample, and as collective. Unless NULL, errors[point * order_count + i] is flow minus the
 * series of the settings' i-th order, formed without cancellation. Points that share an x are cheapest side
 * by side. */
TgStatus TgSolutionSampleAll(const TgSolution *solution, size_t count, const double *x, const double *s,
                             TgFlowPoint *flow, TgFields *errors);

/* Of the settings' orders; NULL where there are none. The solution owns them. */
const TgIntervals *TgSolutionIntervals(const TgSolution *solution);

/* Refuses a point that cannot be sampled. */
TgStatus TgCheckPoint(double x, double s);

/* The finest mesh, whole on every rank; NULL where the method is TG_METHOD_SERIES or TG_METHOD_RITZ. */
const TgMesh *TgSolutionMesh(const TgSolution *solution);

/* "auto", "direct", "defect", "series" or "ritz". */
const char *TgMethodName(TgMethod method);

#endif
