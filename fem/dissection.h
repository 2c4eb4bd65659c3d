/* The order in which a sparse Cholesky factorisation joins a rank's elements. */
#ifndef TG_FEM_DISSECTION_H
#define TG_FEM_DISSECTION_H

#include "fem/space.h"

/* Of n elements, counted from the rank's first, group i < n is element i, and group n + j is the union of the
 * groups joins[j][0] and joins[j][1]. The last of the n - 1 joins holds all. The degree is even. */
TgStatus TgDissect(const TgSpace *space, int32_t (*joins)[2]);

#endif
