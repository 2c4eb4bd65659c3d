/* Steady Navier-Stokes flow, by Newton's method on the force of inertia.
 *
 * Let S(g) be the Stokes flow with the further force g, and N(z) = -(u . grad) u. The steady flow has
 *
 *   F(g) = g - re N(S(g)) = 0.
 *
 * The unknown is g at the quadrature points, as TgKernel takes a force. So the norm of F is that of the
 * least-squares functional, also on a graded mesh; and every Stokes solve has the one preconditioner. F' is
 * the identity plus a compact part, so GMRES needs a number of steps that grows with re, and not with the
 * mesh.
 */
#ifndef TG_FEM_SOLVERS_NEWTON_H
#define TG_FEM_SOLVERS_NEWTON_H

#include "fem/solvers/krylov.h"

typedef struct {
  double re;
  double guess_re; /* that of the flow which z starts as; 0 if it is no flow with inertia */
  double tolerance, functional_share; /* as in TgStokesProblem */
  /* Only for a given flux: it, and the force and the flow of a unit dp. */
  double flux;
  const double *unit_force;
  Vec unit_flow;
} TgInertiaProblem;

typedef struct {
  double re;       /* the largest at which a steady flow was found */
  double added_dp; /* for the given flux */
  double error;
  int newton_steps, gmres_steps;
} TgInertiaReport;

/* Collective. Takes steps in re, from the guess or from Stokes flow. z holds the
 * walls' values. force[TgBatchesForceSize] gains the inertia and the added dp. Where the steps stall, the
 * report's re is short of the problem's, and z is roughly the flow there. */
PetscErrorCode TgNewtonSolve(TgKrylov *krylov, const TgInertiaProblem *problem, double *force, Vec z,
                             TgInertiaReport *report);

#endif
