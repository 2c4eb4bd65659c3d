/* Largest values over a piece, enclosed by branch and bound on Taylor models. */
#ifndef TG_GEOMETRY_SUPREMUM_H
#define TG_GEOMETRY_SUPREMUM_H

#include "geometry/cover.h"

/* Encloses the largest value of sign h, for sign = 1 or -1, and sets *u to where it is. */
TgEnclosure TgCoverExtreme(TgCover *cover, int sign, double *u);

/* Raises [lower, upper] to enclose the larger of itself and the largest |h^(l-1) (l-th derivative of h) /
 * l!|. */
void TgCoverRaiseToNorm(TgCover *cover, slong l, arf_t lower, arf_t upper);

#endif
