/* Stokes flow for a given wall speed, body force and drive, in the variables of physics/unknowns.h:
 *
 *   grad p - (Laplacian of the velocity) = f + (dp, 0),   div (velocity) = 0,
 *   velocity = V (unit tangent) on the walls.
 *
 * With re > 0 it is the steady Navier-Stokes flow: f gains -re (velocity . grad) velocity. Where there are
 * several, it is the one that Stokes flow turns into as re grows. It need not be stable.
 *
 * p is the periodic part of the pressure, with zero mean. Either dp is given, or the flux Q, as the mean over
 * x of that through a section. Both are the same numbers as in the paper's variables.
 */
#ifndef TG_FEM_STOKES_H
#define TG_FEM_STOKES_H

#include "fem/flow.h"

typedef struct {
  TgWallMotion (*wall)(void *context, const TgNode *node);       /* see TgNodeSlope and TgNodeBend */
  void (*force)(void *context, double x, double s, double f[2]); /* NULL for none */
  void *context;
  TgDriveKind drive;
  double drive_value; /* dp or Q */
  /* The solver stops when its error in the least-squares norm, per unit length of the gap, is estimated to be
   * this small. PETSc's options (see solvers/options.h) may stop it sooner, but far short of it the solve
   * fails. */
  double tolerance;
  /* For a given dp it also stops at this share of the report's `functional`, below which the mesh's own error
   * prevails. */
  double functional_share;
  double re;
} TgStokesProblem;

typedef struct {
  int64_t unknowns;
  int iterations;      /* of the first CG solve */
  double solver_error; /* what was reached, in the measure of the tolerance */
  double functional;   /* the root of the least-squares functional, in the same measure */
} TgStokesReport;

/* Collective, and a watcher of text/status.h on any rank can cancel it. Unless NULL, guess is a flow on
 * another mesh of the same gap, to start from. The mesh must outlive *flow, which the caller destroys.
 * TG_INACCURATE if the steps in re stall: *flow is then roughly that at its own re. */
TgStatus TgStokesSolve(MPI_Comm comm, const TgMesh *mesh, const TgStokesProblem *problem, const TgFlow *guess,
                       TgFlow **flow, TgStokesReport *report);

/* A safe estimate of a solve's memory over all ranks, with the solver that PETSc's options now select. */
double TgStokesBytes(double unknowns, int degree, int ranks);

#endif
