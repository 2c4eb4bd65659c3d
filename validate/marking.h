/* What the least-squares functional says of the error on an unstructured mesh, and where to refine. Not
 * collective. */
#ifndef TG_VALIDATE_MARKING_H
#define TG_VALIDATE_MARKING_H

#include "meshes/graded/graded.h"

/* Relative errors, each right to a modest factor. With eta^2 a triangle's share of the functional: */
typedef struct {
  double far;    /* of the fields away from corners, like the root of the sum of eta^2 there */
  double energy; /* of the flux, and of all that a corner spoils from afar, like the sum over all triangles */
  double wall;   /* of integrals along the lower wall, like the sum of eta at its corners */
} TgErrorParts;

static inline double TgErrorTotal(TgErrorParts parts)
{
  return parts.far + parts.energy + parts.wall;
}

/* What makes them relative, in fem's variables. */
typedef struct {
  double area, omega_squared; /* integrals over X and y */
  double omega_over_p;        /* of their rms */
  double energy_boost;        /* 1, or more to refine for the energy's sake above the rest */
} TgErrorScales;

/* From the errors of the leaves. */
TgErrorParts TgModelErrors(const TgTriangulation *triangulation, const TgErrorScales *scales);

/* Bisects the leaves that weigh most, until the total is foreseen to be within the aim, or there are about
 * that many leaves. */
TgStatus TgRefineToAim(TgTriangulation *triangulation, const TgErrorScales *scales, double aim,
                       double most_leaves);

#endif
