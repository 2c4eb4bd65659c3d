/* How the flux, the pressure drop and the drag change with the shape of a smooth wall at rest.
 *
 * Let the wall rise by f(x), and let sigma be 1 for the upper wall and -1 for the lower. At a fixed dp, the
 * reciprocal theorem gives, with integrals over x of values on that wall,
 *
 *   the change of Q    = sigma (the integral of f omega omega_A),
 *   the change of drag = sigma (the integral of f omega omega_W), less dp (the mean of f) for the lower wall.
 *
 * A is the flow for dp = 1 between walls at rest, and W that for dp = 0 when the lower wall slides rigidly
 * along x at unit speed. The last term is the share of dp that the lower wall no longer bears. Where Q is
 * given, as much of A is added as restores it. All of this holds for Reynolds' flows too.
 */
#ifndef TG_VALIDATE_FLOW_GRADIENT_H
#define TG_VALIDATE_FLOW_GRADIENT_H

#include "thingap.h"

/* A quadrature node, and the three densities there. */
typedef struct {
  double x, weight;
  double Q, dp, drag;
} TgGradientNode;

/* The drag is NaN for a Stokes flow between two curved walls of which one has corners. */
typedef struct {
  size_t count;
  TgGradientNode *nodes; /* the first is x = 0, with no weight */
} TgGradient;

/* solution is one of this series, or NULL for Reynolds' flow. A and W are solved for by its method, to its
 * digits, and as collectively, unless it is made of them. The caller frees gradient->nodes, which is whole
 * also on TG_INACCURATE. */
TgStatus TgShapeGradient(TgSeries *series, const TgSolution *solution, bool of_top, TgGradient *gradient);

#endif
