/* A flow that is known in closed form, between two curved walls, with a body force and a varying wall speed.
 */
#ifndef TG_TESTS_FEM_MANUFACTURED_H
#define TG_TESTS_FEM_MANUFACTURED_H

#include "fem/stokes.h"

#define MANUFACTURED_BOTTOM "0.15*cos(2*pi*x)"
#define MANUFACTURED_GAP "0.7 + 0.25*sin(2*pi*x)"
static const double MANUFACTURED_EPS = 0.2;

TgStokesProblem ManufacturedProblem(void);
/* The same flow, as one of Navier-Stokes. It points to *re. */
TgStokesProblem ManufacturedWithInertia(double *re);

/* The L2 error of each field, with the pressures' means removed. Collective. */
TgState ManufacturedErrors(const TgFlow *flow);

#endif
