/* The inverse of a form's matrix for a flat gap, by FFT. */
#ifndef TG_SURFACE_FLAT_GAP_H
#define TG_SURFACE_FLAT_GAP_H

#include "surface/grid.h"

typedef struct TgFilmFlatGap TgFilmFlatGap;

/* Field 0 gets the extra energy `shift` times its square. The caller destroys *flat, also after a failure. */
PetscErrorCode TgFilmFlatGapCreate(const TgFilmSpace *space, double h, double shift, TgFilmFlatGap **flat);
PetscErrorCode TgFilmFlatGapDestroy(TgFilmFlatGap **flat);

/* Collective. y = S inverse S x, for the arrays of two global vectors. S multiplies field 0 by scale[0], and
 * the others by scale[1], which are laid out as global vectors of one field. */
PetscErrorCode TgFilmFlatGapSolve(TgFilmFlatGap *flat, const double *const scale[2], const double *x,
                                  double *y);

#endif
