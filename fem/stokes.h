/* Stokes flow in the gap, for a given wall speed and body force, in the variables of unknowns.h:
 *
 *   grad p - (Laplacian of the velocity) = f,   div (velocity) = 0,
 *   velocity = V (unit tangent) on the walls.
 */
#ifndef TG_FEM_STOKES_H
#define TG_FEM_STOKES_H

#include "fem/flow.h"

typedef struct {
  double speed, rate; /* V, and its derivative in arc length */
} TgWallMotion;

typedef struct {
  TgWallMotion (*wall)(void *context, const TgNode *node);
  void (*force)(void *context, double x, double s, double f[2]); /* NULL for none */
  void *context;
  /* The solver stops when its error in the least-squares norm, per unit length of the gap, is estimated to be
   * this small. PETSc's options override it. */
  double tolerance;
} TgStokesProblem;

typedef struct {
  int64_t unknowns;
  int iterations;      /* of the first CG solve */
  double solver_error; /* what was reached, in the measure of the tolerance */
} TgStokesReport;

/* Collective. Unless NULL, guess is a flow on another mesh of the same gap, to start from. The mesh must
 * outlive *flow, which the caller destroys. */
TgStatus TgStokesSolve(MPI_Comm comm, const TgMesh *mesh, const TgStokesProblem *problem, const TgFlow *guess,
                       TgFlow **flow, TgStokesReport *report);

/* A safe estimate of a solve's memory over all ranks, with the solver that PETSc's options now select. */
double TgStokesBytes(double unknowns, int ranks);

#endif
