/* A coarse space for long waves along a thin gap, which defeat plain multigrid.
 *
 * Each unknown is a cubic in s, zero on the walls if it is fixed there, times a periodic quadratic B-spline
 * in x with knots about a gap apart. The space is interpolated into the quadratic elements. Its Galerkin
 * matrix is small and banded, and every rank factors it. All calls but TgLongWavesAdd are collective.
 */
#ifndef TG_FEM_LONG_WAVES_H
#define TG_FEM_LONG_WAVES_H

#include "fem/space.h"

typedef struct TgLongWaves TgLongWaves;

/* Destroy it also after a failure. */
PetscErrorCode TgLongWavesCreate(const TgSpace *quadratics, TgLongWaves **waves);
/* Takes the 36 x 36 matrix of each of this rank's elements. */
void TgLongWavesAdd(TgLongWaves *waves, int32_t element, const double *matrix);
/* Factors the matrix, and makes pc the exact correction in this space. */
PetscErrorCode TgLongWavesFinish(TgLongWaves *waves, PC pc);
PetscErrorCode TgLongWavesDestroy(TgLongWaves **waves);

#endif
